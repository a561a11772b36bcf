"""Runs OpenStack Swift with its S3 interface on loopback, until its standard input is closed.

It checks signatures as a real bucket does. The key is "test:tester", and the secret is "secret".
Usage: /usr/bin/python3 start.py <folder> <port> <port of memcached>
"""
import os
import sys

import eventlet
import eventlet.wsgi

eventlet.monkey_patch()

from swift.common import utils

# Swift would read these from /etc/swift.
utils.HASH_PATH_SUFFIX = b'tests'

from swift.account.server import AccountController
from swift.common.ring import RingBuilder
from swift.common.wsgi import ConfigString, SwiftHttpProtocol, loadapp
from swift.container.server import ContainerController
from swift.obj.server import ObjectController

folder, port, memcached_port = sys.argv[1:]
devices = os.path.join(folder, 'devices')
os.makedirs(os.path.join(devices, 'disk'))


def serve(listener, app):
    eventlet.spawn(eventlet.wsgi.server, listener, app, log_output=False, protocol=SwiftHttpProtocol, capitalize_response_headers=False)


def start_storage_server(name, controller):
    """Starts one of Swift's three inner servers, with a ring that leads to it alone."""
    listener = eventlet.listen(('127.0.0.1', 0))
    ring = RingBuilder(2, 1, 1)
    ring.add_dev({'id': 0, 'region': 1, 'zone': 1, 'ip': '127.0.0.1', 'port': listener.getsockname()[1], 'device': 'disk', 'weight': 1})
    ring.rebalance()
    ring.get_ring().save(os.path.join(folder, f'{name}.ring.gz'))
    serve(listener, controller({'devices': devices, 'mount_check': 'false', 'swift_dir': folder, 'log_level': 'ERROR'}))


start_storage_server('account', AccountController)
start_storage_server('container', ContainerController)
start_storage_server('object', ObjectController)

proxy = loadapp(ConfigString(f"""
[DEFAULT]
swift_dir = {folder}
log_level = ERROR
[pipeline:main]
pipeline = catch_errors gatekeeper cache listing_formats s3api tempauth copy slo dlo versioned_writes proxy-server
[app:proxy-server]
use = egg:swift#proxy
account_autocreate = true
[filter:cache]
use = egg:swift#memcache
memcache_servers = 127.0.0.1:{memcached_port}
[filter:tempauth]
use = egg:swift#tempauth
user_test_tester = secret .admin
""" + ''.join(
    f'[filter:{name}]\nuse = egg:swift#{name}\n'
    for name in 'catch_errors gatekeeper listing_formats s3api copy slo dlo versioned_writes'.split()
)))
serve(eventlet.listen(('127.0.0.1', int(port))), proxy)

print('ready', flush=True)
eventlet.hubs.trampoline(sys.stdin.fileno(), read=True)
