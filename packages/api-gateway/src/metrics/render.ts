import { DURATION_BOUNDS_SECONDS, type ProcessReading, type RouteCounts } from '@notewarden/platform'
import { AggregatorRegistry } from 'prom-client'
import type { Readings } from '../backend'

type Labels = Record<string, string | number>
type Sample = { labels: Labels; value: number; metricName?: string }

const DURATION = 'notewarden_http_request_duration_seconds'

function metric(name: string, type: string, help: string, values: Sample[]): object {
  return { name, type, help, values, aggregator: 'sum' }
}

function durationSamples(labels: Labels, { byStatus, withinBound, seconds }: RouteCounts): Sample[] {
  const count = Object.values(byStatus).reduce((sum, value) => sum + value, 0)
  const bounds = [...DURATION_BOUNDS_SECONDS, '+Inf']
  return [
    ...bounds.map((le, index) => ({
      metricName: `${DURATION}_bucket`,
      labels: { ...labels, le },
      value: withinBound[index] ?? count,
    })),
    { metricName: `${DURATION}_sum`, labels, value: seconds },
    { metricName: `${DURATION}_count`, labels, value: count },
  ]
}

/** Each process keeps its own series, so that the restart of one reads as the reset of its counters. */
export function renderMetrics({ processes, figures }: Readings): Promise<string> {
  const perProcess = (read: (reading: ProcessReading) => number): Sample[] =>
    processes.flatMap(({ part, copy, reading }) => (reading ? [{ labels: { part, copy }, value: read(reading) }] : []))
  const perRoute = (read: (labels: Labels, counts: RouteCounts) => Sample[]): Sample[] =>
    processes.flatMap(({ part, copy, reading }) =>
      (reading?.routes ?? []).flatMap((counts) =>
        read({ part, copy, method: counts.method, route: counts.route }, counts),
      ),
    )
  const up = processes.map(({ part, copy, reading }) => ({ labels: { part, copy }, value: reading ? 1 : 0 }))
  const requests = perRoute((labels, { byStatus }) =>
    Object.entries(byStatus).map(([status, value]) => ({ labels: { ...labels, status }, value })),
  )
  const metrics = [
    metric('notewarden_up', 'gauge', 'Whether the process answered.', up),
    metric('notewarden_http_requests_total', 'counter', 'Requests answered.', requests),
    metric(DURATION, 'histogram', 'Time taken to answer a request.', perRoute(durationSamples)),
    metric(
      'process_resident_memory_bytes',
      'gauge',
      'Resident memory.',
      perProcess((each) => each.residentBytes),
    ),
    metric(
      'process_cpu_seconds_total',
      'counter',
      'CPU time used.',
      perProcess((each) => each.cpuSeconds),
    ),
    metric(
      'process_start_time_seconds',
      'gauge',
      'When the process started.',
      perProcess((each) => each.startSeconds),
    ),
    ...figures.map(({ name, help, samples }) =>
      metric(
        `notewarden_${name}`,
        'gauge',
        help,
        samples.map(({ labels = {}, value }) => ({ labels, value })),
      ),
    ),
  ]
  return AggregatorRegistry.aggregate([metrics]).metrics()
}
