// Bytes by name, kept by the browser in IndexedDB, which a worker can reach and a page without HTTPS too.

const FORMAT = 1;
const TABLE = "files";

export class BrowserStore {
  private database: Promise<IDBDatabase> | undefined;

  constructor(private readonly name: string) {}

  async get(key: string): Promise<Uint8Array<ArrayBuffer> | undefined> {
    return (await this.transact("readonly", (table) => table.get(key))).result;
  }

  async keys(): Promise<string[]> {
    return (await this.transact("readonly", (table) => table.getAllKeys())).result.map(String);
  }

  async entries(): Promise<[string, Uint8Array][]> {
    const [keys, values] = await this.transact("readonly", (table) => [table.getAllKeys(), table.getAll()] as const);
    return keys.result.map((key, index) => [String(key), values.result[index]]);
  }

  /** Without `bytes` it removes the entry. Changes are made in the order of the calls. */
  async set(key: string, bytes: Uint8Array | undefined): Promise<void> {
    // Storing a view would store all of the memory behind it.
    const copy = bytes?.slice();
    await this.transact("readwrite", (table) => (copy ? table.put(copy, key) : table.delete(key)));
  }

  private async transact<T>(mode: IDBTransactionMode, work: (table: IDBObjectStore) => T): Promise<T> {
    this.database ??= this.open();
    const transaction = (await this.database).transaction(TABLE, mode);
    const requests = work(transaction.objectStore(TABLE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(requests);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  /** A store of a later format fails to open, and so is left as it is. */
  private open(): Promise<IDBDatabase> {
    return new Promise((resolve, reject) => {
      const request = indexedDB.open(this.name, FORMAT);
      request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  }
}
