import trestle from "trestle-engine/vite";

export default {
  base: "./",
  plugins: [trestle({ root: "game" })],
  build: { chunkSizeWarningLimit: 1000 }, // for three.js
};
