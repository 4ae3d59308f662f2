// What moves. A picture has its frames side by side.
import { outlined, paint, sheet } from "../sample-assets/paint.js";
import { letters } from "./palette.js";

/** Each frame stands on the bottom of its square. */
function frames(side, ...all) {
  const grids = all.map(letters);
  const colorAt = (x, y, frame) => grids[frame](x, y - (side - 1 - grids[frame].rows));
  return sheet(all.length, side, side, outlined(colorAt, 0x2b1d33));
}

const HEAD = `
  .....k....k...
  .....Oo..Oo...
  .....Oooooo...
  ....Oooooooo..
  ....Ooookook..
  ....Ooookookc.
  ....Occcccccck
  .....rrrrrrr..`;
const fox = (...rows) => [HEAD, ...rows].join(" ");

const hero = frames(
  16,
  fox("cc..rOoocco...", "coo..Ooocco...", ".OoOOOoocco...", "..OO.OOOOO....", ".....kk.kk...."),
  fox(".cc.rOoocco...", ".cooOOoocco...", "..OO.OOOOO....", ".....kk.kk...."),
  fox("..rr.Ooocco...", "ccooOOooccok..", ".cOOOOoocco...", "....kOOOOOO...", "...kk.....kk.."),
  fox("cc.rrOoocco...", "coooOOookco...", "..OO.OOOOO....", "......kkk....."),
  fox("..rr.Ooocco...", "ccooOOkocco...", ".cOOOOoocco...", ".....OOOOOk...", "....kk...kk..."),
  fox("cc.rrOoocco...", "coooOOookco...", "..OO.OOOOO....", ".......kkk...."),
  fox("....rOooccook.", "...rOOoocco...", "..oOOOoocck...", ".coO.OOOOkk...", "cc...kk......."),
  fox("ccorrOooccook.", ".cooOOoocco...", "..OOOOoocco...", ".....OOOOO....", "....kk...kk..."),
);

const slime = frames(
  16,
  `.....pppp..... ...ppvvpppp... ..ppvppppppp.. ..ppppwkpwkp.. .pppppwkpwkpp. .pppppppppppp. .PpppppPPPppP.
   .PPppppppppPP. ..PPPPPPPPPP..`,
  "....pppppp.... ..ppvvpppppp.. .ppvppwkpwkpp. ppppppwkpwkppp PppppppPPPpppP PPppppppppppPP .PPPPPPPPPPPP.",
  "..ppvvpppppp.. PpppppkkpkkppP PPPPPPPPPPPPPP",
);

const coin = sheet(
  4,
  10,
  10,
  outlined((x, y, frame) => {
    const [across, down] = [(x - 3.5) / [4.2, 3, 1.2, 3][frame], (y - 3.5) / 4.2];
    if (across * across + down * down > 1) return undefined;
    return across + down < -0.8 ? 0xfff1d0 : across + down > 0.6 || (x === 4 && y > 1 && y < 6) ? 0xe8a02d : 0xffd83d;
  }, 0x6b3a20),
);

const lift = paint(
  32,
  8,
  outlined((x, y) => {
    if (x < 0 || x > 29 || y < 0 || y > 5) return undefined;
    return y === 0 ? 0xd5dcea : y === 5 ? 0x565c80 : (x + y) % 8 < 4 && y > 1 ? 0xffd83d : 0x8790ad;
  }, 0x2b1d33),
);

export const sprites = { hero, slime, coin, lift };
