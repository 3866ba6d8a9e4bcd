# One image with all four programs, installed from the Debian packages. From the top of the checkout:
#
#   docker build -f deploy/Dockerfile -t covey:local .

FROM debian:bookworm-slim AS build
WORKDIR /src
COPY . .
RUN ./run package

FROM debian:bookworm-slim
COPY --from=build /src/build/packages /tmp/packages
# curl is for health checks.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends curl /tmp/packages/*.deb \
    && rm -rf /tmp/packages /var/lib/apt/lists/*
# A new volume takes its owner from the folder that it covers, so each that docker-compose.yml writes is made here.
RUN groupadd --gid 7400 covey \
    && useradd --uid 7400 --gid 7400 --home-dir /var/lib/covey --shell /usr/sbin/nologin covey \
    && install -d -o covey -g covey -m 700 /var/lib/covey /tls \
       /tls/server /tls/robot1 /tls/robot2 /tls/robot3 /tls/drivers /tls/operator
USER 7400:7400
WORKDIR /var/lib/covey
EXPOSE 7400 7401 7410 7411
CMD ["covey", "--help"]
