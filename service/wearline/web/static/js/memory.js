// What survives a reload. It is this tab's alone, and goes when the tab is closed.

const PREFIX = "wearline:";
// A tab may keep about 5 MB, and a log shrinks to about a fifth when it is packed.
const MOST_BYTES_TO_PACK = 20e6;

export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(PREFIX + name)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** With no value, it forgets. So it does if the storage is full or forbidden: an older value would mislead. */
export function remember(name, value = null) {
  try {
    sessionStorage.removeItem(PREFIX + name);
    sessionStorage.setItem(PREFIX + name, JSON.stringify(value));
  } catch {
    // The page works without it.
  }
}

const through = (blob, transform) => new Response(blob.stream().pipeThrough(transform)).blob();

/** A file as text for `remember`; null if it is too large or cannot be read. */
export async function pack(file) {
  if (file.size > MOST_BYTES_TO_PACK) return null;
  const packed = await through(file, new CompressionStream("gzip")).catch(() => null);
  if (!packed) return null;
  const reader = new FileReader();
  await new Promise((resolve) => Object.assign(reader, { onloadend: resolve }).readAsDataURL(packed));
  return reader.result.split(",")[1];
}

export async function unpack(text, name) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new File([await through(new Blob([bytes]), new DecompressionStream("gzip"))], name);
}
