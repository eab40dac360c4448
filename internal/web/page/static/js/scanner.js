// A bar code scanner is a keyboard that types faster than people do. This tells its keys from theirs.

/** GS ends a field of a GS1 code. It has no shape of its own, so the page shows its symbol. */
const GS = "\x1d";
const GS_SYMBOL = "␝";

/** @param {string} text */
export const shownAs = (text) => text.replaceAll(GS, GS_SYMBOL);

/** @param {string} text */
export const sentAs = (text) => text.replaceAll(GS_SYMBOL, GS);

const SHORTEST_SCAN = 4;
/** No one keeps up this pace by hand. */
const SLOWEST_PACE_MS = 50;
const PAUSE_MS = 250;
/** A wireless scanner may stall within a code. */
const LONGEST_STALL_MS = 800;
/** ETX, EOT, Tab, LF and CR, as a scanner sends them unless it maps them to keys. */
const CONTROL_ENDINGS = /^[cdijm]$/i;
const MODIFIERS = new Set(["Shift", "Control", "Alt", "AltGraph", "Meta", "CapsLock", "NumLock"]);

/** What scanners that map control characters to keys send for GS. */
const GS_KEYS = new Set(["F8", "ArrowDown"]);

/** The keys of a US keyboard, but for the letters: what each gives alone, and with Shift. */
const US_KEYS = new Map([
  ...[..."0123456789"].map((digit, at) => /** @type {const} */ ([`Digit${digit}`, digit + ")!@#$%^&*("[at]])),
  ...Object.entries({
    Minus: "-_",
    Equal: "=+",
    BracketLeft: "[{",
    BracketRight: "]}",
    Backslash: "\\|",
    Semicolon: ";:",
    Quote: `'"`,
    Backquote: "`~",
    Comma: ",<",
    Period: ".>",
    Slash: "/?",
  }),
]);

/** @param {KeyboardEvent} event */
function onUSKeyboard({ key, code, shiftKey }) {
  const letter = /^Key(.)$/.exec(code)?.[1];
  return (letter ? letter.toLowerCase() + letter : US_KEYS.get(code))?.[Number(shiftKey)] ?? key;
}

/** How a bar code begins, and a search or a column's path does not. */
export const BAR_CODE = /^(\][A-Za-z]\w|␝|\d{8}|\(\d+\)\d{8}|https?:\/\/)/;

/** Characters that were typed without a pause. */
export class Burst {
  text = "";
  /** Scanners come set for a US keyboard, whatever the computer's layout. */ textOnUSKeyboard = "";
  /** @type {number[]} */ #gaps = [];
  #latest = 0;

  /** @param {EventTarget | null} target what had the focus at the first of them */
  constructor(target) {
    this.target = target;
    const isField = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
    /** The text of that field, before and after what was selected. */
    this.around = isField
      ? [target.value.slice(0, target.selectionStart ?? 0), target.value.slice(target.selectionEnd ?? 0)]
      : ["", ""];
  }

  get #isFast() {
    return this.#gaps.toSorted((a, b) => a - b)[this.#gaps.length >> 1] <= SLOWEST_PACE_MS;
  }

  get isScan() {
    return this.text.length >= SHORTEST_SCAN && this.#isFast;
  }

  /** @param {number} time */
  goesOnAt(time) {
    return time - this.#latest <= (this.#isFast ? LONGEST_STALL_MS : PAUSE_MS);
  }

  /** @param {number} time */
  isScanningAt(time) {
    return this.isScan && time - this.#latest <= SLOWEST_PACE_MS;
  }

  /**
   * @param {string} character
   * @param {number} time
   * @param {string} onUSKeyboard
   */
  add(character, time, onUSKeyboard = character) {
    this.textOnUSKeyboard += onUSKeyboard;
    if (this.text) this.#gaps.push(time - this.#latest);
    [this.text, this.#latest] = [this.text + character, time];
  }
}

/**
 * @typedef {object} Listener
 * @property {(burst: Burst, target: EventTarget | null, written: boolean) => boolean} typed hears of each character,
 *   and of whether the browser will write it, and says whether it took the character
 * @property {(burst: Burst) => boolean} ended hears of Enter or Tab after a scan, and says whether it took the scan
 */

/** @param {EventTarget | null} target */
const isOffLimits = (target) => target instanceof Element && target.closest("dialog, #query-form") !== null;

export class Scanner {
  /** @type {Burst | undefined} */ #burst;
  /** the digits of an Alt code, so far */ #digits = "";
  /** Windows writes an Alt code itself, after the page has. */ #awaitsEcho = false;
  #endedAt = -Infinity;
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    document.addEventListener("keydown", (event) => this.#onKey(event), { capture: true });
    document.addEventListener("keyup", (event) => event.key === "Alt" && this.#endAltCode(event), { capture: true });
    document.addEventListener("pointerdown", () => this.#forget(), { capture: true });
    document.addEventListener("beforeinput", (event) => this.#onText(event));
  }

  /**
   * A scanner that runs Android gives its text in one piece, with no keys.
   * @param {InputEvent} event
   */
  #onText(event) {
    const { data, inputType, target, timeStamp } = event;
    if (this.#awaitsEcho && data?.length === 1) event.preventDefault();
    this.#awaitsEcho = false;
    const [, code = "", ending] = /^([^\t\r\n]+)([\t\r\n]*)$/.exec(shownAs(data ?? "")) ?? [];
    if (inputType !== "insertText" || code.length < SHORTEST_SCAN || !BAR_CODE.test(code) || isOffLimits(target))
      return;
    this.#burst = new Burst(target);
    for (const character of code) this.#burst.add(character, timeStamp);
    if (this.#listener.typed(this.#burst, target, false)) event.preventDefault();
    if (ending) this.#end(event);
  }

  #forget() {
    [this.#burst, this.#digits, this.#awaitsEcho] = [undefined, "", false];
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key, code, target, altKey, ctrlKey, metaKey } = event;
    this.#awaitsEcho = false;
    if (MODIFIERS.has(key)) return;
    if (event.repeat || isOffLimits(target)) return this.#forget();
    if (altKey && !ctrlKey && /^Numpad\d$/.test(code)) {
      this.#digits += code.at(-1);
      event.preventDefault();
    } else if (this.#isSeparator(event)) {
      event.preventDefault();
      event.stopPropagation();
      this.#add(GS_SYMBOL, event, false);
    } else if (ctrlKey ? !altKey && CONTROL_ENDINGS.test(key) : (key === "Enter" || key === "Tab") && !event.shiftKey)
      this.#end(event);
    // Windows gives AltGr as Ctrl with Alt.
    else if (key?.length === 1 && !metaKey && ctrlKey === altKey) this.#add(key, event, true);
    else this.#forget();
  }

  /** @param {KeyboardEvent} event */
  #isSeparator({ key, code, altKey, ctrlKey, timeStamp }) {
    if (GS_KEYS.has(key)) return this.#burst?.isScanningAt(timeStamp);
    return ctrlKey && !altKey && (key === "]" || code === "BracketRight");
  }

  /** @param {KeyboardEvent} event */
  #endAltCode(event) {
    const character = shownAs(String.fromCharCode(Number(this.#digits)));
    this.#digits = "";
    if (character === "\r" || character === "\t") this.#end(event);
    else if (character === GS_SYMBOL || /[ -~]/.test(character)) {
      this.#add(character, event, false);
      this.#awaitsEcho = true;
    }
  }

  /**
   * @param {string} character
   * @param {KeyboardEvent} event
   * @param {boolean} written
   */
  #add(character, event, written) {
    if (!this.#burst?.goesOnAt(event.timeStamp)) this.#burst = new Burst(event.target);
    this.#burst.add(character, event.timeStamp, written ? onUSKeyboard(event) : character);
    this.#listener.typed(this.#burst, event.target, written);
  }

  /**
   * An ending may have several keys, as CR LF has, and the later ones must do nothing.
   * @param {Event} event
   */
  #end(event) {
    const [burst, time] = [this.#burst, event.timeStamp];
    this.#forget();
    const isTaken = burst
      ? burst.isScan && burst.goesOnAt(time) && this.#listener.ended(burst)
      : time - this.#endedAt <= 2 * SLOWEST_PACE_MS;
    if (!isTaken) return;
    this.#endedAt = time;
    event.preventDefault();
    event.stopPropagation();
  }
}
