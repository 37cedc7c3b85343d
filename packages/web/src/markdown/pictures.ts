import { EMBEDDED, fromBase64 } from '@notewarden/client'
import { element } from '../base/elements'
import { explain } from '../base/explain'
import { t } from '../text/translate'

/** A blob's address for the file item with this uuid: at once if it has been shown before. */
export type PictureSource = (uuid: string) => string | Promise<string>

export function bytesOfEmbedded(address: string): BlobPart {
  return fromBase64(address.replace(EMBEDDED, '')) as BlobPart
}

/** For a picture that the text itself holds. With no type of its own, a browser shows it only if it is pixels, and never runs it. */
export async function showEmbedded(box: HTMLElement, address: string, name: string): Promise<void> {
  let shown = ''
  await showPicture(box, '', name, () => {
    shown = URL.createObjectURL(new Blob([bytesOfEmbedded(address)], { type: 'application/octet-stream' }))
    return shown
  })
  URL.revokeObjectURL(shown)
}

/** Fills `box` with the picture, or with why it cannot be shown. */
export async function showPicture(box: HTMLElement, uuid: string, name: string, source: PictureSource): Promise<void> {
  const alt = name || t('Picture')
  const notice = (text: string): void => box.replaceChildren(element('span', { className: 'picture-notice' }, text))
  try {
    const found = source(uuid)
    if (typeof found !== 'string') notice(t('Loading {name}…', { name: alt }))
    const image = element('img', { src: typeof found === 'string' ? found : await found, alt })
    box.replaceChildren(image)
    await new Promise((resolve, reject) => {
      image.onload = resolve
      image.onerror = () => reject(new Error(t('This browser cannot show it.')))
    })
  } catch (error) {
    notice(`${alt}: ${explain(error)}`)
  }
}
