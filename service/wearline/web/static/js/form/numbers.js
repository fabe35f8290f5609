// Numbers as people type them, and said back so that a misreading is seen.

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const DECIMAL_COMMA = /^[+-]?(0,\d+|\d+,\d\d?)$/;
const POINT_AND_THREE_DIGITS = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;

const EXACT = new Intl.NumberFormat("en", { maximumSignificantDigits: 15 });
const IN_WORDS = new Intl.NumberFormat("en", {
  notation: "compact",
  compactDisplay: "long",
  maximumSignificantDigits: 4,
});

export const isMoney = (label) => /cost|budget|price|reward/i.test(label);

/**
 * Gives {value} or {problem}. A point before three digits is decimal in a ratio of 1.050. But nobody writes
 * thirty in money as 30.000, so there it groups thousands; and 1.125 in money could be either.
 */
export function readNumber(typed, money) {
  const text = typed.replace("−", "-").replaceAll("’", "'").replace(/\s/g, " ");
  if (POINT_AND_THREE_DIGITS.test(text)) {
    if (!money) return { value: Number(text) };
    if (!text.endsWith("0"))
      return { problem: `Write ${text.replace(".", "")} for thousands, or ${text}0 for a decimal` };
  }
  const [, whole, mark, fraction = ""] = text.match(GROUPED) ?? [];
  if (whole) return { value: Number(`${whole.replaceAll(mark, "")}.${fraction}`) };
  const value = Number(text.replace(",", "."));
  if ((PLAIN.test(text) || DECIMAL_COMMA.test(text)) && Number.isFinite(value)) return { value };
  return { problem: "Enter a number such as 1500, 2,000,000 or 0.25, with no units" };
}

/** Text that `readNumber` reads as this value. */
export function writeNumber(value, money) {
  const text = String(value);
  return money && typeof value === "number" && POINT_AND_THREE_DIGITS.test(text) ? `${text}0` : text;
}

/** Large amounts are in words too, since "30,000" is itself thirty to some readers. Empty if all is plain. */
export function understood(texts, money) {
  const values = texts.map((text) => readNumber(text, money).value);
  if (values.includes(undefined)) return "";
  const isLarge = (value) => Math.abs(value) >= 1000 && Math.abs(value) < 1e15;
  const isPlain = (value, at) => String(value) === texts[at] && !(money && isLarge(value));
  if (values.every(isPlain)) return "";
  const words = values.length === 1 && isLarge(values[0]) ? ` (${IN_WORDS.format(values[0])})` : "";
  return `Read as ${values.map(EXACT.format).join("; ")}${words}`;
}
