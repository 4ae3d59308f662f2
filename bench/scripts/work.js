// The loops that are timed. `api` is Trestle's binding, or the library's usual one.
export function makeWork(api, emit) {
  const body = api.body();
  let received = 0;

  function sumWith(sum, turns) {
    let total = 0;
    for (let i = 0; i < turns; i++) total = sum(total, 1.5, i, 0.25);
    return total;
  }
  const ownSum = (a, b, c, d) => a + b + c + d;
  const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));

  api.keep((dt) => {
    received += dt;
  });
  return {
    numbers: (turns) => sumWith(api.sum, turns),
    own: (turns) => sumWith(ownSum, turns),
    string(turns) {
      const { length } = api;
      let total = 0;
      for (let i = 0; i < turns; i++) total += length("player_hit_sound");
      return total;
    },
    struct(turns) {
      const [area, point] = [api.area, { x: 1.5, y: 2.5 }];
      let total = 0;
      for (let i = 0; i < turns; i++) total += area(point);
      return total;
    },
    method(turns) {
      let total = 0;
      for (let i = 0; i < turns; i++) total += body.push(1.5);
      return total;
    },
    property(turns) {
      let total = 0;
      for (let i = 0; i < turns; i++) total += body.x;
      return total;
    },
    emit(turns) {
      for (let i = 0; i < turns; i++) emit("from javascript", { x: i, y: 2.5, kind: "hit" });
    },
    receive(hit) {
      received += hit.x + hit.y + hit.kind.length;
    },
    received() {
      const total = received;
      received = 0;
      return total;
    },
    arithmetic(turns) {
      let total = 0;
      for (let i = 0; i < turns; i++) total += (i % 7) * 0.5;
      return total;
    },
    recursion(turns) {
      let total = 0;
      for (let i = 0; i < turns; i++) total += fib(12);
      return total;
    },
    objects(turns) {
      let total = 0;
      for (let turn = 0; turn < turns; turn++) {
        const units = [];
        for (let i = 0; i < 50; i++) units.push({ rank: (i * 37) % 50, name: `unit${i}` });
        units.sort((a, b) => a.rank - b.rank);
        total += units[0].name.length;
      }
      return total;
    },
  };
}
