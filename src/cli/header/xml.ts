// As much of XML as a .gir file uses: elements, attributes and text, with no DTD of its own.

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  text: string;
}

const MARKUP =
  /<!--[^]*?-->|<!\[CDATA\[([^]*?)\]\]>|<[?!][^<>]*>|<\/([^\s<>]+)\s*>|<([\w:.-]+)((?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*)\s*(\/?)>|([^<]+)/y;
const ATTRIBUTE = /([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** The root element. Throws a SyntaxError that names the line. */
export function parseXml(text: string): Element {
  const document: Element = { name: '', attributes: {}, children: [], text: '' };
  const open = [document];
  const markup = new RegExp(MARKUP);
  const malformed = (at: number, problem: string): SyntaxError =>
    new SyntaxError(`${problem} on line ${text.slice(0, at).split('\n').length}`);
  for (let at = 0; at < text.length; at = markup.lastIndex) {
    const match = markup.exec(text);
    if (!match) throw malformed(at, 'malformed XML');
    const [, verbatim, closed, name, attributes, isEmpty, characters] = match;
    const parent = open.at(-1)!;
    if (name !== undefined) {
      const element = { name, attributes: attributesIn(attributes), children: [], text: '' };
      parent.children.push(element);
      if (!isEmpty) open.push(element);
    } else if (closed !== undefined) {
      if (open.pop()!.name !== closed) throw malformed(at, `an unexpected </${closed}>`);
    } else {
      parent.text += verbatim ?? unescaped(characters ?? '');
    }
  }
  if (open.length > 1) throw malformed(text.length, `no </${open.at(-1)!.name}>`);
  if (document.children.length === 0) throw malformed(0, 'no XML');
  return document.children[0];
}

function attributesIn(text: string): Element['attributes'] {
  const pairs = [...text.matchAll(ATTRIBUTE)];
  return Object.fromEntries(pairs.map(([, name, one, other]) => [name, unescaped(one ?? other)]));
}

function unescaped(text: string): string {
  return text.replace(
    /&(?:#(\d{1,6}|x[\da-fA-F]{1,5})|(lt|gt|amp|quot|apos));/g,
    (_, code, name) => (name ? ENTITIES[name as string] : String.fromCodePoint(Number(`0${code}`))),
  );
}
