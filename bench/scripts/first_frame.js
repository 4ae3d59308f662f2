import * as engine from "engine";

engine.onDraw(() => engine.printLog("first frame"));
