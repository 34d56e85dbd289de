// Messages to Python. A live message, such as a move, is replaced by a newer one while it waits.
export class Link {
  name = Math.random().toString(36).slice(2);
  onSend = () => {};
  #count = 0;
  #waiting = [];
  #sent = [];
  #since = 0;

  // At most `underWay` messages are sent before Python has dealt with the first.
  constructor(model, underWay) {
    Object.assign(this, { model, underWay });
  }

  // The event that Python is working on, if any.
  get doing() {
    return this.#sent[0]?.event;
  }

  // For how many milliseconds Python has not answered.
  get silence() {
    return this.#sent.length ? performance.now() - this.#since : 0;
  }

  send(event, given = {}, { live = false, buffers = [] } = {}) {
    const last = this.#waiting.at(-1);
    if (last?.live && last.event === event) this.#waiting.pop();
    this.#waiting.push({ event, given, live, buffers });
    this.#next();
  }

  // To be called when the model's `handled` changes.
  heard() {
    this.#since = performance.now();
    this.#sent.splice(0, 1 + this.#sent.findIndex(({ id }) => id === this.model.get("handled")));
    this.#next();
  }

  #next() {
    if (this.#waiting.length && this.#sent.length < this.underWay) {
      if (!this.#sent.length) this.#since = performance.now();
      const { buffers, ...message } = this.#waiting.shift();
      this.#sent.push({ ...message, id: `${this.name} ${++this.#count}` });
      this.model.send(this.#sent.at(-1), undefined, buffers);
    }
    this.onSend();
  }

  // Returns the function that stops listening.
  listen(listeners) {
    for (const pair of Object.entries(listeners)) this.model.on(...pair);
    return () => Object.entries(listeners).forEach((pair) => this.model.off(...pair));
  }
}
