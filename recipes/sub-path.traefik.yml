# For the folder of Traefik 3's file provider. "websecure" and "letsencrypt" are names from your traefik.yml. There, set
# entryPoints.websecure.transport.respondingTimeouts.readTimeout to 15m, or a slow upload is cut after a minute.
# In .env: BIND_ADDRESS=127.0.0.1 and PUBLIC_URL=https://notes.example.org/notes
http:
  routers:
    notewarden:
      rule: Host(`notes.example.org`) && (Path(`/notes`) || PathPrefix(`/notes/`))
      entryPoints: [websecure]
      service: notewarden
      tls:
        certResolver: letsencrypt
  services:
    notewarden:
      loadBalancer:
        serversTransport: notewarden
        servers:
          - url: http://127.0.0.1:3000
  serversTransports:
    notewarden:
      forwardingTimeouts:
        # Below the 75 seconds after which Notewarden closes an idle connection.
        idleConnTimeout: 60s
