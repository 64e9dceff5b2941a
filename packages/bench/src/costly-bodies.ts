// For each format, the bodies that cost the most to read for their size.

/** A body that can be made in any size, give or take a few bytes. */
export interface CostlyBody {
  readonly name: string;
  readonly type: string;
  make(size: number): Buffer;
}

/** Just under the limits on fields and on values, so that no refusal cuts the work short. */
const [FIELDS, VALUES] = [9000, 240_000];

/** Each text has one character per byte. */
const bytes = (text: string): Buffer => Buffer.from(text, "latin1");
const fill = (unit: string, size: number): string => unit.repeat(Math.max(0, Math.floor(size / unit.length)));

/** One unit over and over, between a start and an end. */
const run =
  (start: string, unit: string, end = ""): CostlyBody["make"] =>
  (size) =>
    bytes(start + fill(unit, size) + end);

/** Up to `count` items, which are given a name of their own and their share of the size. */
const items =
  (count: number, item: (name: string, share: number) => string, start = "", end = ""): CostlyBody["make"] =>
  (size) => {
    let text = start;
    for (let index = 0; index < count && text.length < size; index++)
      text += item(`k${index.toString(36)}`, size / count - 8);
    return bytes(text + end);
  };

const fields = (unit: string): CostlyBody["make"] =>
  items(FIELDS, (name, share) => `${name}${unit}=${fill(unit, share)}&`);
const parts = (rest: (share: number) => string): CostlyBody["make"] =>
  items(
    FIELDS,
    (name, share) => `--b\r\nContent-Disposition: form-data; name=${name}${rest(share)}\r\n`,
    "",
    "--b--",
  );

const yamlParts = (document: (share: number) => string): CostlyBody["make"] => {
  const head = "--b\r\nContent-Disposition: form-data; name=meta\r\nContent-Type: application/yaml\r\n\r\n";
  return items(FIELDS, (_name, share) => `${head}${document(share - head.length)}\r\n`, "", "--b--");
};

const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data; boundary=b";

const BY_TYPE: Readonly<Record<string, Readonly<Record<string, CostlyBody["make"]>>>> = {
  "application/json": {
    numbers: run("[", "1, ", "1]"),
    objects: run("[", "{},", "1]"),
    nesting: run("[", `${"[".repeat(20)}${"]".repeat(20)},`, "1]"),
    keys: items(Number.POSITIVE_INFINITY, (name) => `"${name}":1,`, "{", '"name":"url_verification"}'),
    values: items(VALUES, (name, share) => `"${name}":"${fill("a", share)}",`, "{", '"name":"ab"}'),
    digits: items(
      VALUES,
      (_name, share) => `1${fill("2", Math.min(share, 300))},`,
      '{"name":"ab","n":[',
      "1]}",
    ),
    escapes: run('{"name":"', "\\\\", '\\u0041"}'),
    surrogates: run('{"name":"', "\\ud83d\\ude00", '"}'),
    lines: run("[", "\n"),
    "long path": run('{"lists":{"', "k", `":[${'"a",'.repeat(400)}1]}}`),
  },
  [FORM]: {
    escapes: fields("%41+"),
    "not UTF-8": fields("%ff"),
    controls: run("name=", "\x01"),
    list: run("name=ab&ids=", "%ff,"),
    brackets: items(FIELDS, (name, share) => `meta[${name}]${fill("[a]", Math.min(share, 280))}=1&`),
  },
  [`${FORM}; charset=shift_jis`]: {
    "not Shift JIS": fields("%ff"),
    "Shift JIS list": run("name=ab&ids=", "%ff,"),
  },
  [`${FORM}; charset=windows-1252`]: { "Windows-1252 list": run("name=ab&ids=", "%80,") },
  [`${FORM}; charset=none`]: { "unknown charset": fields("%ff") },
  [MULTIPART]: {
    "header lines": parts((share) => `${fill("\r\na:", share)}\r\n\r\n`),
    "quotes in names": parts((share) => `; filename="${fill("%22", share)}"\r\n\r\n`),
    "escaped names": parts((share) => `; filename*=UTF-8''${fill("%ff", share)}\r\n\r\n`),
    "MIME names": parts((share) => `; filename="${fill('\\"', share)}"\r\n\r\n`),
    parameters: parts((share) => `${fill(";", share)}\r\n\r\n`),
    "not text": parts((share) => `\r\nContent-Type: a/b;charset=gbk\r\n\r\n\xff${fill("\xff", share)}`),
    returns: run("--b\r\nContent-Disposition: form-data; name=name\r\n\r\n", "\r", "\r\n--b--"),
    documents: yamlParts((share) => `[${fill("{},", share)}]`),
    aliases: yamlParts(() => `[&a [${"1,".repeat(50)}], &b [${"*a,".repeat(45)}], [${"*b,".repeat(45)}]]`),
  },
  "application/yaml": {
    keys: items(VALUES, (name) => `${name}: 1\n`, "name: ab\n"),
    items: run("name: ab\nn: [", "{},", "]"),
    lines: run("name: >\n", " a\n"),
    aliases: run("name: &a ", "a", `\nb: &b [${"*a,".repeat(40)}]\nc: [${"*b,".repeat(40)}]`),
    merges: items(VALUES / 10, (name) => `${name}: 1,`, "a: &a {", `}\nb: {<<: [${"*a,".repeat(90)}]}`),
    "long number": run("name: ab\nn: 0x", "1"),
    escapes: run('name: "', "\\n", '"'),
  },
  "application/toml": {
    keys: items(VALUES, (name) => `${name}=1\n`, 'name="ab"\n'),
    tables: items(VALUES, (name) => `[${name}]\n`, 'name="ab"\n'),
    "long number": run('name="ab"\nn=', "1"),
    "dotted key": run('name="ab"\n', "a.", "a=1"),
    strings: items(VALUES, () => "'',", 'name="ab"\ntags=[', "]"),
    comments: run('name="ab"\n', "#\n"),
    dates: items(VALUES, () => "2026-01-01,", 'name="ab"\nn=[', "]"),
    escapes: run('name="', "\\n", '"'),
  },
  "application/xml": {
    elements: items(VALUES, () => "<a/>", "<o><name>ab</name>", "</o>"),
    names: items(VALUES, (name) => `<${name}/>`, "<o><name>ab</name>", "</o>"),
    attributes: items(VALUES, (name) => ` ${name}=""`, '<o name="ab"', "/>"),
    emoji: run("<o><name>ab</name>", "<a>\xf0\x9f\x98\x80</a>", "</o>"),
    comments: run("<o><name>ab</name>", "a<!---->", "</o>"),
    entities: run("<o><name>", "&lt;", "</name></o>"),
    "long attribute": run('<o name="', "\t", '"/>'),
    returns: run("<o><name>", "\r", "</name>"),
  },
  "application/msgpack": {
    maps: (size) =>
      bytes(`\x82\xa4name\xa2ab\xa1n\xdd\x00\x03\xa9\x80${fill("\x80", Math.min(size, VALUES))}`),
    texts: items(65_535, (_name, share) => shortText("\xd9", share), "\xdc\xff\xff"),
  },
  "application/cbor": {
    maps: items(VALUES, () => "\xa0", "\xa2\x64name\x62ab\x61n\x9f", "\xff"),
    keys: items(VALUES, (name) => `${String.fromCharCode(0x60 + name.length)}${name}\x01`, "\xbf", "\xff"),
    texts: items(VALUES, (_name, share) => shortText("\x78", share), "\x9f", "\xff"),
  },
  "application/x-protobuf": {
    texts: items(VALUES, (_name, share) => shortText("\x1a", share), "\x0a\x02ab"),
    messages: run("\x0a\x02ab", "\x22\x00"),
  },
  "text/plain": {
    controls: run("", "\x01"),
    "C1 controls": run("", "\xc2\x85"),
    token: run("", "soak-token"),
  },
  "text/plain; charset=utf-16le": { "UTF-16": run("", "\x28\x20") },
  "text/plain; charset=gb18030": { GB18030: run("", "\x81\x30\x81\x30", "\xff") },
};

/** A text after a mark and one byte of length, as all three binary formats write it. */
function shortText(mark: string, size: number): string {
  const text = fill("a", Math.min(size, 127));
  return mark + String.fromCharCode(text.length) + text;
}

export const COSTLY_BODIES: readonly CostlyBody[] = Object.entries(BY_TYPE).flatMap(([type, makers]) =>
  Object.entries(makers).map(([name, make]) => ({
    name: `${/[\w-]+(?=;|$)/.exec(type)?.[0]}, ${name}`,
    type,
    make,
  })),
);
