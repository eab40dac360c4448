// The key events of bar code scanners. Each has its own time, so a busy machine does not slow the scanner.

const [ALT, CTRL, SHIFT] = [1, 2, 8];
const WITHOUT_NUM_LOCK = "Insert End ArrowDown PageDown ArrowLeft Clear ArrowRight Home ArrowUp PageUp".split(" ");

const press = (key, more = {}) => [
  { type: "keyDown", key, ...more },
  { type: "keyUp", key, ...more, text: undefined },
];

const holding = (key, modifiers, events) => [
  { type: "keyDown", key, modifiers },
  ...events.map((event) => ({ ...event, modifiers: modifiers | (event.modifiers ?? 0) })),
  { type: "keyUp", key },
];

export const keys = (text) =>
  [...text].flatMap((key) => (/[A-Z()]/.test(key) ? shift(press(key, { text: key })) : press(key, { text: key })));

export const shift = (events) => holding("Shift", SHIFT, events);

export const ctrl = (key, code = `Key${key.toUpperCase()}`) => holding("Control", CTRL, press(key, { code }));

export const altCode = (digits, numLock = true) =>
  holding(
    "Alt",
    ALT,
    [...digits].flatMap((digit) => press(numLock ? digit : WITHOUT_NUM_LOCK[digit], { code: `Numpad${digit}` })),
  );

/** Windows writes the character itself, once Alt is up. */
export const altCodesOnWindows = (text) =>
  [...text].flatMap((character) => [
    ...altCode(String(character.charCodeAt(0)).padStart(3, "0")),
    { type: "char", text: character, key: character },
  ]);

const US_ROWS = [
  ["1234567890", "!@#$%^&*()", [..."1234567890"].map((digit) => `Digit${digit}`)],
  ["-]/.;", "_}?>:", ["Minus", "BracketRight", "Slash", "Period", "Semicolon"]],
];

/** A scanner presses the keys of a US keyboard, and the computer reads them by its own layout. */
export const keysReadAs = (layout, text) =>
  [...text].flatMap((meant) => {
    const [plain, shifted, codes] = US_ROWS.find((row) => (row[0] + row[1]).includes(meant)) ?? [
      meant.toLowerCase(),
      meant.toUpperCase(),
      [`Key${meant.toUpperCase()}`],
    ];
    const key = layout(meant);
    const events = press(key, { text: key, code: codes[(plain + shifted).indexOf(meant) % plain.length] });
    return shifted.includes(meant) ? shift(events) : events;
  });

export const special = (key) => press(key, { code: key });

/** An Android scanner gives a text whole, as an input method does. */
export const whole = (text) => [{ whole: text }];

export const ENTER = press("Enter", { code: "Enter", text: "\r", windowsVirtualKeyCode: 13 });
export const TAB = press("Tab", { code: "Tab", windowsVirtualKeyCode: 9 });

export async function scannerOn(page) {
  const session = await page.context().newCDPSession(page);
  let seconds = Date.now() / 1000;
  return async (events, msPerEvent = 2) => {
    seconds += 2;
    const sent = [];
    for (const event of events.flat()) {
      seconds += msPerEvent / 1000;
      if (!event.whole) sent.push(session.send("Input.dispatchKeyEvent", { ...event, timestamp: seconds }));
      else await Promise.all(sent).then(() => session.send("Input.insertText", { text: event.whole }));
    }
    await Promise.all(sent);
  };
}
