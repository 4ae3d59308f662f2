// The page: it draws the scene, and steps the mods.
import { PerspectiveCamera, WebGLRenderer } from "three";
import { loadGame } from "trestle-engine/vite/game";
import api, { census, world } from "./game/scene.js";

const STEP_MS = 1000 / 60;
/** A tab that was hidden does not catch up. */
const MOST_OWED_MS = 250;

const output = document.querySelector("output");
const renderer = new WebGLRenderer({ canvas: document.querySelector("canvas"), antialias: true });
renderer.shadowMap.enabled = true;
const camera = new PerspectiveCamera(40);
camera.position.set(7, 7, 17);
camera.lookAt(0, 1.6, 0);

function fit() {
  renderer.setPixelRatio(devicePixelRatio);
  renderer.setSize(innerWidth, innerHeight);
  camera.aspect = innerWidth / innerHeight;
  camera.updateProjectionMatrix();
}
fit();
addEventListener("resize", fit);

const host = await loadGame({
  apis: [api],
  onLog: ({ script, message }) => console.log(`${script}: ${message}`),
  onError: (error) => console.error(error.stack),
}).catch((error) => {
  output.value = `The mods did not start: ${error.message}`;
  throw error;
});

let owed = 0;
let last = performance.now();
renderer.setAnimationLoop((now) => {
  owed = Math.min(owed + now - last, MOST_OWED_MS);
  last = now;
  for (; owed >= STEP_MS; owed -= STEP_MS) host.step();
  renderer.render(world, camera);
  output.value = Array.from(census(), ([mod, count]) => `${mod}: ${count} ${count === 1 ? "node" : "nodes"}`).join(
    "\n",
  );
});
