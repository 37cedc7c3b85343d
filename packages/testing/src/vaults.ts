import type { Invite, Item, Permission, Vault } from '@notewarden/protocol'
import type { Device, Fields } from './device'
import { FileTicket } from './files'
import { dataOf, type Answer } from './http'
import { aNote, type Upload } from './items'

export class TestVault {
  private constructor(
    readonly owner: Device,
    readonly uuid: string,
  ) {}

  static async create(owner: Device): Promise<TestVault> {
    const answer = await owner.request<{ sharedVault: Vault }>('POST', '/v1/shared-vaults')
    return new TestVault(owner, dataOf(answer, 'Creating the vault').sharedVault.uuid)
  }

  get path(): string {
    return `/v1/shared-vaults/${this.uuid}`
  }

  /** What an item in this vault carries. */
  get fields(): Partial<Item> {
    return { shared_vault_uuid: this.uuid, key_system_identifier: `keys-${this.uuid}` }
  }

  aNote(overrides: Partial<Item> = {}): Upload {
    return aNote({ ...this.fields, ...overrides })
  }

  async invite(device: Device, permission: Permission = 'write'): Promise<Invite> {
    const body = { recipient_uuid: device.userUuid, encrypted_message: `the key of ${this.uuid}`, permission }
    return dataOf(await this.owner.request<{ invite: Invite }>('POST', `${this.path}/invites`, body), 'The invitation')
      .invite
  }

  async add(device: Device, permission?: Permission): Promise<Device> {
    const { uuid } = await this.invite(device, permission)
    dataOf(await device.request('POST', `${this.path}/invites/${uuid}/accept`), 'Accepting')
    return device
  }

  remove(device: Device, by: Device = this.owner): Promise<Answer> {
    return by.request('DELETE', `${this.path}/users/${device.userUuid}`)
  }

  designate(device: Device, by: Device = this.owner): Promise<Answer> {
    return by.request('POST', `${this.path}/users/${device.userUuid}/designate-survivor`)
  }

  async ticket(device: Device, operation: string, remoteIdentifier: string, fields: Fields = {}): Promise<FileTicket> {
    const body = { operation, remote_identifier: remoteIdentifier, ...fields }
    const answer = await device.request<{ valetToken: string }>('POST', `${this.path}/valet-tokens`, body)
    return new FileTicket(device.url, dataOf(answer, 'The valet token').valetToken, '/v1/shared-vault/files')
  }

  async upload(device: Device, remoteIdentifier: string, bytes: Buffer): Promise<void> {
    await (await this.ticket(device, 'write', remoteIdentifier, { unencrypted_file_size: bytes.length })).upload(bytes)
  }
}
