// Splits HTML into tokens. It is enough for the suite's pages, not for the web at large.

const MARKUP = /<!--[\s\S]*?-->|<[!?][^>]*>|<(\/?)([a-z][\w-]*)((?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*)>/gi;
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
const RAW_TEXT_TAGS = new Set(['script', 'style', 'textarea', 'title']);
const VOID_TAGS = new Set(['br', 'hr', 'img', 'input', 'link', 'meta', 'source']);
const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: '\u00a0' };

/**
 * Yields { type: 'text', text }, { type: 'close', tag } and { type: 'open', tag, attributes }.
 * An element that cannot contain others comes whole, as { type: 'leaf', tag, attributes, text }.
 */
export function* tokenize(source) {
  const html = source.replace(/\r\n?/g, '\n');
  let position = 0;
  while (position < html.length) {
    const match = search(MARKUP, html, position);
    const text = html.slice(position, match?.index);
    if (text) yield { type: 'text', text: decodeEntities(text) };
    if (!match) return;

    const [markup, slash, name, attributeText] = match;
    position = match.index + markup.length;
    if (!name) continue;

    const tag = name.toLowerCase();
    const attributes = parseAttributes(attributeText);
    if (slash) {
      yield { type: 'close', tag };
    } else if (RAW_TEXT_TAGS.has(tag)) {
      const end = search(new RegExp(`</${tag}`, 'gi'), html, position)?.index ?? html.length;
      yield { type: 'leaf', tag, attributes, text: html.slice(position, end) };
      position = end;
    } else {
      yield { type: VOID_TAGS.has(tag) ? 'leaf' : 'open', tag, attributes };
    }
  }
}

function search(pattern, text, position) {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

function parseAttributes(text) {
  return [...text.matchAll(ATTRIBUTE)].map(([, name, doubleQuoted, singleQuoted, bare]) => [
    name.toLowerCase(),
    decodeEntities(doubleQuoted ?? singleQuoted ?? bare ?? ''),
  ]);
}

function decodeEntities(text) {
  return text.replace(/&(amp|lt|gt|quot|nbsp);/g, (_, name) => ENTITIES[name]);
}
