#!/bin/bash
# Starts a real Odoo 19 on a private PostgreSQL, and has record.py save what it exports of a simulated plant.
# Needs Debian with postgresql installed. Nothing is installed outside the folder given, which may be reused.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?usage: run.sh FOLDER}" && cd "$1" && folder=$PWD

if [ ! -d root ]; then
  mkdir -p lists/partial cache/archives/partial
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror unstable main" > sources.list
  apt=(apt-get -o Dir::Etc::sourcelist="$folder/sources.list" -o Dir::Etc::sourceparts=-
    -o Dir::State::lists="$folder/lists" -o Dir::Cache="$folder/cache")
  "${apt[@]}" update && "${apt[@]}" download odoo-19 && dpkg -x odoo-19_*.deb root
fi
if [ ! -d venv ]; then
  python3 -m venv venv
  venv/bin/pip install --quiet asn1crypto babel cbor2 chardet cryptography docutils freezegun geoip2 gevent idna \
    jinja2 libsass lxml lxml-html-clean num2words ofxparse openpyxl passlib pillow polib psutil psycopg2-binary \
    pyopenssl pypdf pyserial python-dateutil python-magic python-stdnum pytz pyusb qrcode reportlab requests \
    rjsmin vobject werkzeug xlrd xlsxwriter xlwt zeep
fi

# PostgreSQL does not run as root. It listens only on a socket in its own folder.
postgres() { if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$@"; else "$@"; fi; }
bin=$(find /usr/lib/postgresql/*/bin -maxdepth 0 | sort -V | tail -1)
if [ ! -d database ]; then
  mkdir database && { [ "$(id -u)" != 0 ] || chown postgres database; }
  postgres "$bin/initdb" --username odoo --auth trust --encoding UTF8 database
fi
postgres "$bin/pg_ctl" start -D database -l database/log -o "-k $folder/database -h '' -c fsync=off"
trap '[ -z "${server:-}" ] || kill "$server"; postgres "$bin/pg_ctl" stop -D database' EXIT

packages=$folder/root/usr/lib/python3/dist-packages
port=${ODOO_PORT:-18069}
odoo=(env PYTHONPATH="$packages" venv/bin/python root/usr/bin/odoo --db_host "$folder/database" --db_user odoo
  --addons-path "$packages/odoo/addons,$packages/addons" --data-dir "$folder/files" --max-cron-threads 0
  --http-interface 127.0.0.1 --http-port "$port" --log-level warn)
if [ ! -e installed ]; then
  "${odoo[@]}" -d blank -i maintenance,fleet --load-language de_DE,fr_FR,es_ES,pt_BR --stop-after-init
  touch installed
fi
"$bin/dropdb" -h "$folder/database" -U odoo --if-exists plant
"$bin/createdb" -h "$folder/database" -U odoo -T blank plant
"${odoo[@]}" -d plant --db-filter '^plant$' &
server=$!
venv/bin/python "$here/record.py" "http://127.0.0.1:$port" "$here/exports"
