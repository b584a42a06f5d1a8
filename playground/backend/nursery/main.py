from fastapi import FastAPI

from . import routes

API = "/api"

app = FastAPI(title="Nursery")
app.include_router(routes.router, prefix=API)


@app.get(f"{API}/health", status_code=204)
def health() -> None: ...
