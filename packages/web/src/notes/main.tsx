import { render } from 'preact'
import { App, Broken } from './app'
import { Device } from './workspace/device'

const root = document.getElementById('app') ?? document.body

Device.start((stage, device) => render(<App stage={stage} device={device} />, root)).catch(({ message }: Error) =>
  render(<Broken problem={message} />, root),
)

// Browsers withhold it on plain HTTP. The settings say what that means.
if ('serviceWorker' in navigator) {
  navigator.serviceWorker
    .register('./service-worker.js')
    .catch((error: unknown) => console.warn('The app will not open offline.', error))
}
