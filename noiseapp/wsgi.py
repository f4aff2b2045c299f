import os

from django.core.wsgi import get_wsgi_application

from noiseapp.environment import WrongSetting

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiseapp.settings")
try:
    application = get_wsgi_application()
except WrongSetting as error:
    raise SystemExit(str(error)) from None

from noiseapp.jobs.runner import Runner

Runner().start()
