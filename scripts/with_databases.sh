#!/usr/bin/env bash
# Runs a command with throwaway MariaDB and PostgreSQL servers on loopback, and names them in
# SEIRLAB_TEST_DATABASES. On Debian, as root, it installs the servers if they are missing, and
# Redis too, which the tests start and stop by themselves. With no command, it only installs.
set -euo pipefail

postgres_bin() { find /usr/lib/postgresql -name initdb -printf '%h\n' 2>/dev/null | sort -V | tail -n 1; }
if ! command -v mariadbd >/dev/null || ! command -v redis-server >/dev/null || [ -z "$(postgres_bin)" ]; then
  apt-get update -q
  DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends mariadb-server postgresql redis-server
fi
[ $# -gt 0 ] || exit 0

free_port() { python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'; }
# PostgreSQL refuses to run as root.
unprivileged() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi; }

folder=$(mktemp -d)
chmod 755 "$folder"
install -d -m 777 "$folder/postgres"
stop() {
  unprivileged "$(postgres_bin)/pg_ctl" -s -D "$folder/postgres/data" -m immediate stop || true
  [ -z "${mariadb:-}" ] || { kill "$mariadb"; wait "$mariadb" || true; }
  rm -rf "$folder"
}
trap stop EXIT

postgres_port=$(free_port)
unprivileged "$(postgres_bin)/initdb" --no-sync -A trust -U test -E UTF8 -D "$folder/postgres/data" >/dev/null
unprivileged "$(postgres_bin)/pg_ctl" -s -w -D "$folder/postgres/data" -l "$folder/postgres/log" \
  -o "-h 127.0.0.1 -p $postgres_port -k $folder/postgres" start

mariadb_port=$(free_port)
options=(--no-defaults --user="$(id -un)" --datadir="$folder/mariadb")
mariadb-install-db "${options[@]}" --skip-test-db >/dev/null
mariadbd "${options[@]}" --bind-address=127.0.0.1 --port="$mariadb_port" --socket="$folder/socket" \
  --skip-grant-tables >"$folder/mariadb.log" 2>&1 &
mariadb=$!
for _ in $(seq 100); do
  mariadb-admin --no-defaults --socket="$folder/socket" ping >/dev/null 2>&1 && break
  sleep 0.3
done

export SEIRLAB_TEST_DATABASES="mysql://root@127.0.0.1:$mariadb_port/mysql postgresql://test@127.0.0.1:$postgres_port/postgres"
"$@"
