#!/usr/bin/env bash
# Usage: database.sh VOLUME serve [options of postgres]
#        database.sh VOLUME upgrade URL_OF_THE_OLD_SERVER
# The data lies in VOLUME/17, named after PostgreSQL's version. That folder appears only when it is
# complete, and is never made empty beside other data.
set -euo pipefail

volume=${1:?name the volume}
action=${2:?say serve or upgrade}
shift 2
version=$(postgres --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/')
data=$volume/$version
draft=$volume/unfinished

fail() {
    echo "error: $*" >&2
    exit 2
}

run_sql() {
    psql --no-psqlrc --quiet --set ON_ERROR_STOP=1 --output /dev/null \
        --host "$socket" --username postgres --dbname postgres "$@"
}

# Make the data folder, with a server that only this script can reach while "$@" fills it.
create() {
    rm -rf "$draft"
    initdb --pgdata "$draft" --encoding UTF8 --auth-local trust --auth-host scram-sha-256 \
        --username postgres --pwfile <(echo "${POSTGRES_PASSWORD:?}") >/dev/null
    echo "host all all all scram-sha-256" >>"$draft/pg_hba.conf"
    socket=$(mktemp -d)
    trap 'pg_ctl stop --silent --pgdata "$draft" --mode immediate; rm -rf "$draft" "$socket"' EXIT
    pg_ctl start --silent --pgdata "$draft" --options "-h '' -k $socket"
    "$@"
    pg_ctl stop --silent --pgdata "$draft" --timeout 3600
    trap - EXIT
    rmdir "$socket"
    mv --no-target-directory "$draft" "$data"
    sync "$volume"
}

copy_from() {
    PGPASSWORD=$POSTGRES_PASSWORD pg_dumpall --dbname "$1" |
        LC_ALL=C sed '0,/^CREATE ROLE postgres;$/{//d}' | run_sql --file -
    # Since PostgreSQL 16, the right to create roles no longer covers those that already exist.
    run_sql --file - <<'END'
select format('grant %I to highground_owner with admin option', rolname)
from pg_roles
where shobj_description(oid, 'pg_authid') like 'Highground:%' \gexec
END
    vacuumdb --host "$socket" --username postgres --all --analyze-only --quiet
}

# Left where they are, an older docker-compose.yml would serve these outdated files as current.
put_old_files_aside() {
    local aside=$volume/before-$version
    mkdir -p "$aside"
    find "$volume" -mindepth 1 -maxdepth 1 ! -path "$data" ! -path "$aside" ! -name PG_VERSION \
        -exec mv --target-directory "$aside" {} +
    mv "$volume/PG_VERSION" "$aside"
}

case $action in
serve)
    if [[ ! -d $data ]]; then
        others=$(find "$volume" -mindepth 1 -maxdepth 1 ! -path "$draft" ! -name lost+found)
        [[ -z $others ]] || fail "the volume holds data that PostgreSQL $version cannot open." \
            "Nothing was changed. Follow \"Upgrade from 0.1.0\" in CHANGELOG.md."
        create run_sql --file "$(dirname "$0")/databases.sql"
    fi
    [[ ! -e $volume/PG_VERSION ]] || put_old_files_aside
    exec postgres -D "$data" "$@"
    ;;
upgrade)
    [[ ! -d $data ]] || fail "the volume already has data for PostgreSQL $version. Nothing was changed."
    create copy_from "${1:?name the old server}"
    echo "Every database and login was copied to PostgreSQL $version."
    ;;
*) fail "say serve or upgrade, not $action." ;;
esac
