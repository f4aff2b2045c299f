from django.core.wsgi import get_wsgi_application

from calc.basics.errors import InputError
from noiseapp.cli.django_setup import django_ready

try:
    with django_ready():
        application = get_wsgi_application()
except InputError as error:
    raise SystemExit(str(error)) from None

from noiseapp.jobs.runner import Runner

Runner().start()
