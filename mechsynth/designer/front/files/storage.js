// The browser's own store of recent work. It outlives the page and the kernel.
const MOST_RECORDS = 8;

let database;
function transact(mode, act) {
  database ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("mechsynth-designer", 1);
    request.onupgradeneeded = () => request.result.createObjectStore("work", { keyPath: "key" });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  return database.then((opened) => {
    const transaction = opened.transaction("work", mode);
    const request = act(transaction.objectStore("work"));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  });
}

// A record has a `key`, a `time`, a `summary`, the `work` as a design file, and perhaps a `photo`.
export const storeRecord = (record) => transact("readwrite", (store) => store.put(record));

// The newest come first. The oldest are forgotten.
export async function storedRecords() {
  const records = (await transact("readonly", (store) => store.getAll())).sort((a, b) => b.time - a.time);
  for (const { key } of records.slice(MOST_RECORDS)) await transact("readwrite", (store) => store.delete(key));
  return records.slice(0, MOST_RECORDS);
}
