import * as engine from "engine";
import { makeWork } from "./work.js";

const work = makeWork(engine.bench, engine.events.emit);
engine.services.provide("javascript", (request) => work[request.work](request.turns));
engine.events.on("from python", work.receive);
