import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import {
  anInstallation,
  downloadFile,
  expectOneSentence,
  hasPrograms,
  scratchFolder,
  startServer,
  uploadFile,
} from '@notewarden/testing'

const withCompiler = process.platform === 'linux' && hasPrograms('share', ['cc']) ? it : it.skip

/** No share can be mounted here, so the C library answers as one does. */
function answering(functions) {
  const library = join(scratchFolder(), 'share.so')
  const headers = ['dlfcn', 'errno', 'fcntl', 'stdarg', 'sys/stat'].map((name) => `#include <${name}.h>`)
  const input = ['#define _GNU_SOURCE', ...headers, functions].join('\n')
  execFileSync('cc', ['-shared', '-fPIC', '-o', library, '-x', 'c', '-', '-ldl'], { input })
  return { LD_PRELOAD: library }
}

const withoutFolderFlush = (code) => `
  int fsync(int descriptor) {
    struct stat about;
    if (fstat(descriptor, &about) == 0 && S_ISDIR(about.st_mode)) { errno = ${code}; return -1; }
    return ((int (*)(int)) dlsym(RTLD_NEXT, "fsync"))(descriptor);
  }
  int link(const char *from, const char *to) { errno = EPERM; return -1; }`

const withoutLocks = (code) =>
  ['fcntl', 'fcntl64']
    .map(
      (name) => `
  int ${name}(int descriptor, int command, ...) {
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (command == F_SETLK) { errno = ${code}; return -1; }
    return ((int (*)(int, int, ...)) dlsym(RTLD_NEXT, "${name}"))(descriptor, command, argument);
  }`,
    )
    .join('')

withCompiler.each(['EINVAL', 'EOPNOTSUPP'])(
  'keeps uploads and backups where a folder cannot be flushed (%s)',
  async (code) => {
    const [BACKUP_DIR, FILE_UPLOAD_PATH] = [scratchFolder(), scratchFolder()]
    const server = await startServer({ ...answering(withoutFolderFlush(code)), BACKUP_DIR, FILE_UPLOAD_PATH })
    const device = await server.register()
    const file = await uploadFile(device, Buffer.from('on a share'))
    for (const options of [[], ['--snapshot']]) expect((await server.command(['backup', ...options])).code).toBe(0)
    await server.stop()
    const snapshot = readdirSync(BACKUP_DIR).find((name) => /^snapshot.*tar$/.test(name))
    expect((await server.command(['restore', join(BACKUP_DIR, snapshot)])).code).toBe(0)
    await server.restart()
    expect(String(await downloadFile(device, file))).toBe('on a share')
  },
)

withCompiler('does not take a failing disk for such a share', async () => {
  const server = await startServer()
  await server.register()
  expectOneSentence(await server.command(['backup', '--quiet'], answering(withoutFolderFlush('EIO'))), /check the disk/)
})

withCompiler('does not accept a chunk whose first megabyte the disk has lost', async () => {
  // Linux reports a failed write once, so the flush at the chunk's end succeeds.
  const failingOnce = `
    int fdatasync(int descriptor) {
      static int has_failed;
      struct stat about;
      int is_chunk = fstat(descriptor, &about) == 0 && (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_WRONLY;
      if (is_chunk && !has_failed++) { errno = EIO; return -1; }
      return ((int (*)(int)) dlsym(RTLD_NEXT, "fdatasync"))(descriptor);
    }`
  const FILE_UPLOAD_PATH = scratchFolder()
  const server = await startServer({ ...answering(failingOnce), FILE_UPLOAD_PATH, UV_USE_IO_URING: '0' })
  const [device, bytes] = [await server.register(), randomBytes(3_000_000)]
  await expect(uploadFile(device, bytes, undefined, bytes.length)).rejects.toThrow(/500/)
  expect(readdirSync(FILE_UPLOAD_PATH, { recursive: true }).filter((name) => name.includes('/'))).toEqual([])
  const file = await uploadFile(device, bytes, undefined, bytes.length)
  expect((await downloadFile(device, file)).equals(bytes)).toBe(true)
})

withCompiler.each(['EACCES', 'ENOLCK', 'ENOSYS'])('names a data folder that cannot lock (%s)', async (code) => {
  const [{ notewarden, data }, share] = [await anInstallation(), answering(withoutLocks(code))]
  mkdirSync(data)
  for (const command of ['run', 'start'])
    expectOneSentence(await notewarden(command, share), /cannot lock files.*local disk/)
  expect((await notewarden('doctor', share)).stdout).toMatch(/FAIL +Disk.*cannot lock files/)
})
