import engine

engine.on_draw(lambda: engine.print_log("first frame"))
