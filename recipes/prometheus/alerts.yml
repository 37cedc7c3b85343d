# For rule_files in prometheus.yml. The first rule expects the job to be named notewarden.
groups:
  - name: notewarden
    rules:
      - alert: NotewardenDown
        expr: up{job="notewarden"} == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Prometheus cannot reach Notewarden at {{ $labels.instance }}.
      - alert: NotewardenPartDown
        expr: notewarden_up == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Copy {{ $labels.copy }} of {{ $labels.part }} does not answer.
      - alert: NotewardenDatabaseNodeDown
        expr: notewarden_database_node_up == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The database node {{ $labels.node }} cannot serve. Run doctor.
      - alert: NotewardenRequestsFailing
        expr: >
          sum by (instance) (rate(notewarden_http_requests_total{status=~"5.."}[10m]))
          / sum by (instance) (rate(notewarden_http_requests_total[10m])) > 0.05
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: More than one request in twenty fails. The log has the cause.
      - alert: NotewardenWorkerBehind
        expr: notewarden_worker_lag_seconds > 600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The worker of {{ $labels.service }} is down or behind.
      - alert: NotewardenEventsFailing
        expr: notewarden_events_failing > 0
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: Background work of {{ $labels.service }} keeps failing. The admin page lists it.
      - alert: NotewardenOffsiteBehind
        expr: notewarden_offsite_lag_seconds > 3600
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The off-site copy is more than an hour behind.
      - alert: NotewardenOffsiteFailing
        expr: notewarden_offsite_failing == 1
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: The off-site copy cannot be written, or failed its check. Run doctor.
      - alert: NotewardenCertificateFailing
        expr: notewarden_certificate_failing == 1
        for: 1d
        labels: { severity: warning }
        annotations:
          summary: The certificate has not been renewed for a day of tries. Run doctor.
      - alert: NotewardenDiskFilling
        expr: notewarden_disk_available_bytes < 1e9
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Less than 1 GB is left before uploads and sign-ups stop.
