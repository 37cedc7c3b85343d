import { randomUUID } from 'node:crypto'
import type { Blog, ListedAuthor, Post, Setting } from '@notewarden/protocol'
import type { Device } from './device'
import { dataOf, type Answer } from './http'

export async function makeBlog(device: Device): Promise<Blog> {
  return dataOf(await device.request<{ blog: Blog }>('POST', '/v1/blogs'), 'The blog').blog
}

export function tryToPost(
  device: Device,
  { id }: Blog,
  fields: object = {},
  itemUuid: string = randomUUID(),
): Promise<Answer<{ post: Post }>> {
  return device.request('PUT', `/v1/blogs/${id}/posts/${itemUuid}`, {
    title: 'A post',
    text: 'Words.',
    visibility: 'public',
    ...fields,
  })
}

export async function post(...request: Parameters<typeof tryToPost>): Promise<Post> {
  return dataOf(await tryToPost(...request), 'The post').post
}

/** As the official apps find them. */
export async function listedAuthors(device: Device): Promise<ListedAuthor[]> {
  const { data } = await device.request<{ setting?: Setting }>(
    'GET',
    `/v1/users/${device.userUuid}/settings/LISTED_AUTHOR_SECRETS`,
  )
  return JSON.parse(data.setting?.value ?? '[]') as ListedAuthor[]
}
