const MB = 1_000_000

export const LIMITS = {
  /** As JSON. Encrypted, it then fits the server's limit for one item. */
  noteBytes: 11 * MB,
  /** A file of one note, or a note's markup, which may hold its pictures. */
  noteSourceBytes: 64 * MB,
  /** About the longest text that a browser or Node can hold. */
  jsonBytes: 500 * MB,
  /** An archive may unpack to the larger of these. */
  unpacked: { bytes: 500 * MB, timesItsSize: 100 },
  /** One inside another is unpacked in memory. */
  innerArchiveBytes: 2000 * MB,
  archiveDepth: 3,
  files: 500_000,
  /** Small files from a browser's picker stay in memory between their readings. Others are read again. */
  keptFiles: { bytesEach: 64_000, bytes: 64 * MB },
  tagLevels: 20,
  frontMatterCharacters: 100_000,
}
