/**
 * Packages for serving, logging, tracing, caching, retrying and injecting. They add no route to an app that they are
 * given, and their decorators keep a function's signature. So they are not followed for their effects, and nothing
 * warns of them where they are not installed.
 */

import type { Library } from '../declare/library.js'

export const harmless: Library = {
  packages: [],
  harmless:
    `uvicorn hypercorn granian gunicorn mangum dotenv loguru structlog logfire sentry_sdk ddtrace newrelic elasticapm
    opentelemetry prometheus_client slowapi fastapi_cache cachetools aiocache async_lru tenacity backoff beartype typeguard
    dependency_injector.wiring fastapi_utils.cbv fastapi_restful.cbv`.split(/\s+/),
}
