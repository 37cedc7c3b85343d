import type { DayStatistics } from '@notewarden/protocol'
import type { VNode } from 'preact'

const DAYS = 30
const DAY_MILLISECONDS = 86_400_000
const SLOT = 10
const HEIGHT = 100

interface ChartProps {
  title: string
  days: DayStatistics[]
  /** Stacked, the first at the bottom. */
  series: Record<string, (day: DayStatistics) => number>
  format: (value: number) => string
}

function dateOf(millis: number): string {
  return new Date(millis).toLocaleDateString('en', { month: 'short', day: 'numeric', timeZone: 'UTC' })
}

/** One bar a day, up to today. The same figures are in a list, for those who cannot see or point. */
export function Chart({ title, days, series, format }: ChartProps): VNode {
  const names = Object.keys(series)
  const bars = days.map((day) => ({ time: Date.parse(day.day), values: Object.values(series).map((of) => of(day)) }))
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)
  const peak = Math.max(...bars.map(({ values }) => sum(values)))
  const scale = HEIGHT / (peak || 1)
  const start = (bars.at(-1)?.time ?? 0) - (DAYS - 1) * DAY_MILLISECONDS
  const inWords = (values: number[]): string => values.map((value, at) => `${names[at]} ${format(value)}`).join(', ')

  return (
    <figure class="card chart">
      <figcaption class="row spread">
        <h2>{title}</h2>
        <span class="row muted">
          {names.map((name, at) => (
            <span key={name} class={`key series-${at}`}>
              {name}
            </span>
          ))}
        </span>
      </figcaption>
      <span class="muted">{format(peak)}</span>
      <svg
        viewBox={`0 0 ${DAYS * SLOT} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`${title} over ${DAYS} days. Today: ${inWords(bars.at(-1)?.values ?? [])}.`}
      >
        {bars.map(({ time, values }) => (
          <g key={time}>
            <title>{`${dateOf(time)}: ${inWords(values)}`}</title>
            {values.map((value, at) => (
              <rect
                key={at}
                class={`series-${at}`}
                x={((time - start) / DAY_MILLISECONDS) * SLOT + 1}
                y={HEIGHT - sum(values.slice(0, at + 1)) * scale}
                width={SLOT - 2}
                height={value * scale}
              />
            ))}
          </g>
        ))}
      </svg>
      <div class="row spread muted">
        <span>{dateOf(start)}</span>
        <span>Today</span>
      </div>
      <details class="muted">
        <summary>Show the figures</summary>
        <ul>
          {bars.toReversed().map(({ time, values }) => (
            <li key={time}>{`${dateOf(time)}: ${inWords(values)}`}</li>
          ))}
        </ul>
      </details>
    </figure>
  )
}
