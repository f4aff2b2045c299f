import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiseapp.settings")
application = get_wsgi_application()

from noiseapp.jobs.runner import Runner  # noqa: E402  (needs the loaded apps)

Runner().start()
