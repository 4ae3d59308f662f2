// The engine: scene.idl, on three.js. It needs no renderer, so the page and `trestle test` both use it.
import { readFileSync } from "node:fs";
import * as THREE from "three";
import { defineApi } from "trestle-engine";

const SHAPES = {
  box: new THREE.BoxGeometry(),
  ball: new THREE.SphereGeometry(0.5, 16, 12),
  cone: new THREE.ConeGeometry(0.5, 1, 8),
  cylinder: new THREE.CylinderGeometry(0.5, 0.5, 1, 24),
};

export const world = new THREE.Scene();
world.background = new THREE.Color(0x8ec8f0);

const sun = new THREE.DirectionalLight(0xfff2dd, 3);
sun.position.set(8, 10, 6);
sun.castShadow = true;
Object.assign(sun.shadow.camera, { left: -10, right: 10, top: 10, bottom: -10 });
const ground = new THREE.Mesh(SHAPES.cylinder, new THREE.MeshLambertMaterial({ color: 0x6fa84f }));
ground.scale.set(16, 0.5, 16);
ground.position.y = -0.25;
ground.receiveShadow = true;
world.add(sun, ground, new THREE.HemisphereLight(0xcfe4ff, 0x404830, 0.9));

/** @type {Set<Node>} */
let nodes = new Set();

/** A handle is any object with the declared members. These keep the rest of three.js from the mods. */
class Node {
  /**
   * @param {THREE.Object3D} object
   * @param {import("./types/scene-host.js").Place} place
   * @param {string} mod
   */
  constructor(object, { name, parent, position, rotation, scale }, mod) {
    Object.assign(this, { object, name, parent, mod, position, rotation, scale });
  }

  get children() {
    return [...nodes].filter((node) => node.parent === this);
  }
  get position() {
    return this.object.position.toArray();
  }
  set position(value) {
    this.object.position.fromArray(value);
  }
  get rotation() {
    return this.object.rotation.toArray().slice(0, 3);
  }
  set rotation(value) {
    this.object.rotation.fromArray(value);
  }
  get scale() {
    return this.object.scale.toArray();
  }
  set scale(value) {
    this.object.scale.fromArray(value);
  }

  show() {
    (nodes.has(this.parent) ? this.parent.object : world).add(this.object);
  }

  /** All that a mod can change. */
  save() {
    return { position: this.position, rotation: this.rotation, scale: this.scale };
  }
}

class Mesh extends Node {
  get color() {
    return this.object.material.color.getHex();
  }
  set color(value) {
    this.object.material.color.setHex(value);
  }

  save() {
    return { ...super.save(), color: this.color };
  }
}

class Light extends Node {
  get intensity() {
    return this.object.intensity;
  }
  set intensity(value) {
    this.object.intensity = value;
  }

  save() {
    return { ...super.save(), intensity: this.intensity };
  }
}

export function census() {
  const counts = new Map();
  for (const { mod } of nodes) counts.set(mod, (counts.get(mod) ?? 0) + 1);
  return counts;
}

export default defineApi(readFileSync(new URL("./scene.idl", import.meta.url), "utf8"), (context) => {
  function add(Kind, object, place) {
    const node = new Kind(object, place, context.script);
    nodes.add(node);
    node.show();
    // It goes when its mod is unloaded, or when an edit takes away the call that made it.
    context.own(node, () => {
      nodes.delete(node);
      object.removeFromParent();
      object.material?.dispose();
      for (const child of node.children) child.show();
    });
    return node;
  }

  /** @type {import("./types/scene-host.js").SceneApi} */
  const scene = {
    get sky() {
      return world.background.getHex();
    },
    set sky(color) {
      world.background.setHex(color);
    },
    get daylight() {
      return sun.intensity / 3;
    },
    set daylight(share) {
      sun.intensity = share * 3;
    },
    group: (place) => add(Node, new THREE.Group(), place),
    mesh(shape, place, { color, shadows }) {
      const mesh = new THREE.Mesh(SHAPES[shape], new THREE.MeshLambertMaterial({ color }));
      mesh.castShadow = shadows.includes("cast");
      mesh.receiveShadow = shadows.includes("receive");
      return add(Mesh, mesh, place);
    },
    light: (place, color) => add(Light, new THREE.PointLight(color, 0), place),
    find: (name) => [...nodes].find((node) => node.name === name),
    census,
  };

  // With this, a save that fails halfway leaves the scene as it was.
  context.onSnapshot(() => {
    const { sky, daylight } = scene;
    const saved = new Map(Array.from(nodes, (node) => [node, node.save()]));
    return () => {
      Object.assign(scene, { sky, daylight });
      nodes = new Set(saved.keys());
      for (const [node, state] of saved) Object.assign(node, state).show();
    };
  });

  return { scene, Mesh, Light };
});
