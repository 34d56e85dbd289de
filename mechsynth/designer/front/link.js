// Messages to Python. A newer move replaces one that still waits to be sent.
const PART = 2 ** 21; // Jupyter's socket refuses a message of 10 MB
const UNDER_WAY = 3; // so that Python works on one while Jupyter passes on the others

export class Link {
  name = Math.random().toString(36).slice(2);
  onSend = () => {};
  #count = 0;
  #waiting = [];
  #sent = [];

  constructor(model) {
    this.model = model;
  }

  get idle() {
    return !this.#sent.length;
  }

  get doing() {
    return this.#sent[0]?.event;
  }

  send(event, given = {}, { live = false, buffers = [] } = {}) {
    if (this.#waiting.at(-1)?.live) this.#waiting.pop();
    this.#waiting.push({ event, given, live, buffers });
    this.#next();
  }

  // To be called when the model's `handled` changes.
  heard() {
    this.#sent.splice(0, 1 + this.#sent.findIndex(({ id }) => id === this.model.get("handled")));
    this.#next();
  }

  #next() {
    if (this.#waiting.length && this.#sent.length < UNDER_WAY) {
      const { buffers, ...message } = this.#waiting.shift();
      this.#sent.push({ ...message, id: `${this.name} ${++this.#count}` });
      this.model.send(this.#sent.at(-1), undefined, buffers);
    }
    this.onSend();
  }

  async upload(file, flags) {
    // Python refuses a file that is too large by its size, and needs only to see its start.
    const sent = file.size > this.model.get("choices").most_bytes ? PART : file.size;
    const bytes = await file.slice(0, sent).arrayBuffer();
    for (let start = 0; start < sent; start += PART) {
      this.send("part", { start }, { buffers: [bytes.slice(start, start + PART)] });
    }
    this.send("open", { name: file.name, size: file.size, flags });
  }

  download(what) {
    this.send("download", { what, to: this.name });
  }

  save({ name, to }, buffers) {
    if (to !== this.name) return;
    const href = URL.createObjectURL(new Blob(buffers));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
