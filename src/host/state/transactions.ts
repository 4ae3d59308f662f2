// Makes loading all or nothing, with a copy of what the load changes. What cannot be put back waits for the commit.
import { Copy, type Stateful } from "./copy.js";
import { runAll } from "./run-all.js";

type Action = () => void;

class Transaction {
  readonly copy = new Copy(true);
  /** Those that are in the copy, and those that have begun since. */
  readonly known = new Set<Stateful>();
  readonly undos: Action[] = [];
  readonly afterUndoing: Action[] = [];
  readonly commits: Action[] = [];
}

export class Transactions {
  private open: Transaction | undefined;

  constructor(private readonly state: Stateful) {}

  get isOpen(): boolean {
    return this.open !== undefined;
  }

  /** How much waits for its end. */
  get size(): number {
    return this.open ? this.open.known.size + this.open.undos.length + this.open.commits.length : 0;
  }

  /** Comes before each change to one of `Copy.members`. */
  willChange(member: Stateful): void {
    const { open } = this;
    if (open === undefined || open.known.has(member)) return;
    open.known.add(member);
    open.copy.add(member);
  }

  /** There is no earlier state of this member to go back to. */
  began(member: Stateful): void {
    this.open?.known.add(member);
  }

  /** For what no copy holds. These run before the copy is loaded, the latest first. */
  onRollback(undo: Action): void {
    this.open?.undos.push(undo);
  }

  /** The same, once the copy has been loaded. */
  afterRollback(action: Action): void {
    this.open?.afterUndoing.push(action);
  }

  /** Outside a transaction it runs at once. */
  afterCommit(action: Action): void {
    if (this.open) this.open.commits.push(action);
    else action();
  }

  /** Runs work whose callbacks and handles stand, whatever becomes of the open transaction. */
  outside(work: Action): void {
    const { open } = this;
    this.open = undefined;
    try {
      work();
    } finally {
      this.open = open;
    }
  }

  run(work: Action): void {
    const transaction = this.begin();
    try {
      work();
    } catch (error) {
      this.rollBack(transaction);
      throw error;
    }
    this.finish(transaction.commits);
  }

  /** Runs work, and leaves no trace of it. */
  rehearse<T>(work: () => T): T {
    const transaction = this.begin();
    try {
      return work();
    } finally {
      this.rollBack(transaction);
    }
  }

  private begin(): Transaction {
    if (this.open) throw new Error("A script cannot be loaded while another one is loading");
    const transaction = new Transaction();
    transaction.copy.add(this.state);
    this.open = transaction;
    return transaction;
  }

  private rollBack({ undos, copy, afterUndoing }: Transaction): void {
    this.finish([...undos.reverse(), () => copy.load(), ...afterUndoing]);
  }

  /** Every action runs, even after one of them throws. */
  private finish(actions: readonly Action[]): void {
    this.open = undefined;
    runAll(actions, (action) => action());
  }
}
