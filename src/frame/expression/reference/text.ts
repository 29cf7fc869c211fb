import type { Topic } from './description.js';

export const text: Topic = {
  title: 'Text',
  note: 'Lengths and positions count code points, from 0. A pattern is a regular expression, such as /\\d+/.',
  functions: {
    lower: ['text', 'In lower case.', '"Ward A"', '"ward a"'],
    upper: ['text', 'In upper case.', '"ls1 4ap"', '"LS1 4AP"'],
    trim: ['text', 'Without white space at either end.', '" A "', '"A"'],
    length: ['value', 'The length of text or of a list.', '"E11.9"', '5'],
    substring: ['text, start, end', 'From start up to, but not with, end.', '"E11.9", 0, 3', '"E11"'],
    slice: [
      'value, start, end',
      'As op.substring, also for a list. A negative position counts from the end.',
      '"E11.9", -1',
      '"9"',
    ],
    startswith: [
      'text, start, position',
      'Whether it starts so, or goes on so at a position.',
      '"E11.9", "E1"',
      'true',
    ],
    endswith: [
      'text, end, length',
      'Whether it ends so, or would if cut to a length.',
      '"E11.9", ".9"',
      'true',
    ],
    includes: [
      'within, value, position',
      'Whether a list has a value, or text has other text, from a position on.',
      '["A", "B"], d.ward',
      'true, true, true, false',
    ],
    indexof: [
      'within, value',
      'The first position of a value in text or a list, or -1.',
      '"E11.9", "1"',
      '1',
    ],
    lastindexof: [
      'within, value',
      'The last position of a value in text or a list, or -1.',
      '"E11.9", "1"',
      '2',
    ],
    match: [
      'text, pattern, group',
      'A group of the first match, by number or name, where 0 is all of it. With no group, a list. Missing if nothing matches.',
      '"LS1 4AP", /^([A-Z]+)\\d/, 1',
      '"LS"',
    ],
    replace: [
      'text, old, new',
      'Replaces the first match of text or a pattern, or every match of a pattern with the flag g.',
      '"999 000 0018", / /g, ""',
      '"9990000018"',
    ],
    padstart: [
      'text, length, fill',
      'Filled on the left up to a length, by default with spaces.',
      '7, 3, "0"',
      '"007"',
    ],
    padend: [
      'text, length, fill',
      'Filled on the right up to a length, by default with spaces.',
      '"I10", 4, "X"',
      '"I10X"',
    ],
    split: [
      'text, separator, limit',
      'A list of the parts, or of the first few.',
      '"I10;E11", ";"',
      '["I10","E11"]',
    ],
    repeat: ['text, count', 'The text so many times.', '"*", 3', '"***"'],
    normalize: ['text, form', 'In a normal form of Unicode, by default "NFC".', '"m²", "NFKC"', '"m2"'],
    recode: [
      'value, mapping, otherwise',
      'What a mapping has for the value. One that it lacks stays, or becomes otherwise.',
      'd.ward, {A: "Ash"}, "other"',
      '"Ash", "other", "Ash", "other"',
    ],
    equal: ['a, b', 'The same as a == b.', 'd.ward, "A"', 'true, false, true, false'],
  },
};

export const lists: Topic = {
  title: 'Lists and structs',
  note: 'op.length, op.slice, op.includes, op.indexof and op.lastindexof take lists too.',
  functions: {
    join: [
      'list, separator',
      'The items as text, by default with commas between them.',
      '["I10", "E11"], ";"',
      '"I10;E11"',
    ],
    concat: ['list', 'One list with the items of all. To join text, use +.', '[1, 2], [3]', '[1,2,3]'],
    compact: ['list', 'Without its missing items.', '[1, null, 3]', '[1,3]'],
    reverse: ['value', 'A list or text, backwards.', '[1, 2, 3]', '[3,2,1]'],
    sequence: [
      'start, stop, step',
      'The numbers from start up to, but not with, stop. With one argument, from 0 up to that.',
      '0, 30, 10',
      '[0,10,20]',
    ],
    pluck: [
      'list, key',
      'One field of each struct in a list.',
      '[{code: "I10"}, {code: "E11"}], "code"',
      '["I10","E11"]',
    ],
    has: ['struct, key', 'Whether a struct has a field.', '{town: "Leeds"}, "town"', 'true'],
    keys: ['struct', 'The names of its fields.', '{a: 1, b: 2}', '["a","b"]'],
    values: ['struct', 'The values of its fields.', '{a: 1, b: 2}', '[1,2]'],
    entries: ['struct', 'Its fields, as pairs of name and value.', '{a: 1}', '[["a",1]]'],
    object: ['pairs', 'A struct, from pairs of name and value.', '[["a", 1]]', '{"a":1}'],
    parse_json: ['text', 'The value that JSON text spells.', '"[1, 2]"', '[1,2]'],
    to_json: ['value', 'JSON text.', '[1, 2]', '"[1,2]"'],
  },
};
