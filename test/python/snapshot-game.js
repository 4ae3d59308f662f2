// A game that uses all that the bridge keeps outside Python's memory, and logs addresses and the collector's work.
const main = ({ body, value, fault }) => `import engine, gc, random
import shapes
hero = {"x": 0, "speed": ${value + 1}, "bag": [${"[], ".repeat(value % 3)}], (1, ${value}): 2}
kept = {}
${value % 2 ? "spare = engine.bitmaps.create(1, 1), lambda: hero" : ""}
def bitmap():
    kept["bitmap"] = engine.bitmaps.create(height=3, width=2)
    print(kept["bitmap"].copy().height, id(kept["bitmap"]), id(engine.bitmaps.create))
def destroy():
    if "bitmap" in kept: kept["bitmap"].destroy()
def voice():
    print(engine.audio.tone(440, seconds=0.05).playing, id(engine.Voice), id(engine.ToneOptions))
def decorate():
    @engine.timers.after(0.05)
    def later(): print("later", ${body}, id(later))
async def wait():
    for turn in range(3):
        await engine.timers.wait(0.04)
        print("woke", turn, ${body}, id([]))
def read():
    if "file" not in kept: kept["file"] = open("text.txt", "rb", buffering=0)
    print(kept["file"].fileno(), kept["file"].read(2))
def close():
    if "file" in kept: kept.pop("file").close()
def mourn():
    import late
    print(late.guests and id(late.guests.pop()))
def garbage():
    import late
    for index in range(30):
        cycle = [bytearray(1 << 20), late.Guest(index) if index % 10 == 0 else None]
        cycle.append(cycle)
def grow():
    kept["large"] = None if kept.get("large") else bytearray(3 << 20)
def hoard():
    while True: kept[len(kept)] = bytearray(1 << 22)
def torn():
    import greedy
${[...DEEDS, ...ENDS].map((name) => `engine.events.on("${name}", ${name})`).join("\n")}
@engine.on_update
def update():
    hero["x"] += hero["speed"]${body % 2 ? " + len(kept)" : ""}
    print(${body}, hero["x"], shapes.area(), id([0] * 9), id(bytes(999)), random.random(), gc.get_count())
${fault ? 'engine.audio.tone(1, 1).stop()\nopened = open("text.txt")\nimport late\nraise ValueError("fault")' : ""}`;

const DEEDS = ["bitmap", "destroy", "voice", "decorate", "wait", "read", "close", "mourn", "garbage", "grow"];
const ENDS = ["hoard", "torn"];

export const game = {
  deeds: DEEDS,
  ends: ENDS,
  filesOf: (version) => ({
    "main.py": main(version),
    "shapes.py": `sides = [${version.module + 2}]\ndef area(): return sides[0] ** 2`,
    "late.py": `class Guest:
    def __init__(self, name): self.name = name
    def __del__(self): print("gone", self.name)
guests = [Guest(name) for name in "abcdef"] + [(each for each in "ab")]`,
    "greedy.py": "kept = bytearray(1 << 28)",
    "text.txt": "abcdefghijklmnopqrstuvwxyz",
  }),
};
