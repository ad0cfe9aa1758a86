# The advisor and its broker. See docs/service.md.
#   export TSS_SOURCE=tcp://receiver.example:10110 TSS_CHART=gdansk TSS_BROKER_PASSWORD=...
#   docker compose -f config/deploy/compose.yaml up
name: tss-advisor

services:
  broker:
    image: eclipse-mosquitto:2
    # Sets the advisor's password, and keeps those of the users that you have added.
    command:
      - sh
      - -ec
      - |
        touch /mosquitto/data/passwords
        chmod 600 /mosquitto/data/passwords
        mosquitto_passwd -b /mosquitto/data/passwords advisor "$$TSS_BROKER_PASSWORD"
        chown mosquitto:mosquitto /mosquitto/data/passwords
        exec mosquitto -c /mosquitto/config/mosquitto.conf
    environment:
      TSS_BROKER_PASSWORD: ${TSS_BROKER_PASSWORD:?choose a password for the advisor}
    volumes:
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - ./mosquitto.acl:/mosquitto/config/mosquitto.acl:ro
      - broker:/mosquitto/data
    ports:
      - 127.0.0.1:1883:1883
    restart: unless-stopped

  advisor:
    build: ../..
    command: [run, --state, /data/state]  # on the volume, so that it outlives the container
    environment:
      TSS_SOURCE: ${TSS_SOURCE:?name a source of AIS}
      # The feeds' secrets, for the sources that need them.
      TSS_SOURCE_PASSWORD: ${TSS_SOURCE_PASSWORD:-}
      AISSTREAM_API_KEY: ${AISSTREAM_API_KEY:-}
      TSS_CHART: ${TSS_CHART:?name a bundled chart or a mounted file}
      TSS_BROKER: mqtt://advisor@broker:1883
      TSS_BROKER_PASSWORD: ${TSS_BROKER_PASSWORD:?choose a password for the advisor}
      TSS_HTTP: 0.0.0.0:8080  # within the container; the host has it on loopback only
      # The page is read-only until it has a login. To give it one, and then to start with TSS_LOGINS=/data/logins:
      #   docker compose -f config/deploy/compose.yaml run --rm advisor login NAME --logins /data/logins
      TSS_LOGINS: ${TSS_LOGINS:-}
      TSS_RECORD: /data/recordings
    volumes:
      - advisor:/data
    ports:
      - 127.0.0.1:8080:8080
    cap_drop: [ALL]
    depends_on: [broker]
    restart: unless-stopped

volumes:
  broker:
  advisor:
