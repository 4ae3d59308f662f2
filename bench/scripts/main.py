import engine
from work import make_work

work = make_work(engine.bench, engine.events.emit)
engine.services.provide("python", lambda request: work[request["work"]](request["turns"]))
engine.events.on("from lua", work["receive"])
