/** A remembered value. Where the browser forbids storage, it lasts as long as the page. */
export class Setting {
  #value = "";
  #area;
  #key;

  /**
   * @param {"localStorage" | "sessionStorage"} area
   * @param {string} key
   */
  constructor(area, key) {
    this.#area = area;
    this.#key = key;
  }

  get() {
    try {
      return window[this.#area].getItem(this.#key) ?? this.#value;
    } catch {
      return this.#value;
    }
  }

  /** @param {string} value */
  set(value) {
    try {
      window[this.#area].setItem(this.#key, value);
    } catch {
      this.#value = value;
    }
  }
}
