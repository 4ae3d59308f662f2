// Makes loading all or nothing. While a transaction is open, changes record how to undo
// themselves, and what cannot be undone waits for the commit.

/** Copies some state, and gives the function that puts the copy back. */
export type Save = () => () => void;

export class Transactions {
  /** Differs for each transaction, and is 0 outside one. */
  id = 0;
  private lastId = 0;
  private undos: (() => void)[] = [];
  private commits: (() => void)[] = [];
  private readonly savers = new Set<Save>();

  /** How many actions wait for its end. */
  get size(): number {
    return this.undos.length + this.commits.length;
  }

  /** `save` runs at the start of every transaction. */
  enlist(save: Save): void {
    this.savers.add(save);
  }

  /** Outside a transaction it does nothing. */
  onRollback(undo: () => void): void {
    if (this.id !== 0) this.undos.push(undo);
  }

  /** As `onRollback`, but once everything has been undone. */
  afterRollback(action: () => void): void {
    if (this.id !== 0) this.undos.unshift(action);
  }

  /** Outside a transaction it runs at once. */
  afterCommit(action: () => void): void {
    if (this.id !== 0) this.commits.push(action);
    else action();
  }

  /** Runs work that stands whatever becomes of the open transaction. */
  outside(work: () => void): void {
    const { id } = this;
    this.id = 0;
    try {
      work();
    } finally {
      this.id = id;
    }
  }

  run(work: () => void): void {
    if (this.id !== 0) throw new Error("A script cannot be loaded while another one is loading");
    const undos = [...this.savers].map((save) => save());
    const commits: (() => void)[] = [];
    [this.id, this.undos, this.commits] = [++this.lastId, undos, commits];
    try {
      work();
    } catch (error) {
      this.finish(undos.reverse());
      throw error;
    }
    this.finish(commits);
  }

  /** Every action runs, even after one of them throws. */
  private finish(actions: (() => void)[]): void {
    [this.id, this.undos, this.commits] = [0, [], []];
    const failures: unknown[] = [];
    for (const action of actions) {
      try {
        action();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}
