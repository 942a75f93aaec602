#!/bin/sh
# Refresh each FOLDER/*/study.toml on REFRESH_CRON. Usage: worker.sh FOLDER
set -eu

folder=$1
set -- "$folder"/*/study.toml
if [ ! -r "$1" ]; then
    echo "error: there is no $folder/NAME/study.toml that user $(id -u) can read." \
        "Give each study a folder of its own under STUDIES_FOLDER." >&2
    exit 2
fi

highground db migrate
exec highground schedule "$@" --cron "$REFRESH_CRON" --timezone "$REFRESH_TIMEZONE"
