// Which values a schema may list: those that many people share, and that say nothing of who they are.

import { compareText } from '../frame/expression/order.js';
import { column, isPresent, summary } from '../frame/expression/tree.js';
import { vectorNamed } from '../frame/table/table.js';
import { cellsOf } from '../frame/table/vector.js';
import { type ColumnProfile, type FileProfile, wordsIn } from './profile-file.js';

const MAX_CATEGORIES = 12;
const MIN_CATEGORY_SIZE = 10;
const PERSONAL_WORDS =
  /name|address|street|post ?code|phone|mobile|mail|birth|note|comment|\b(?:dob|text|patient|person|kin|tel)\b/;
/** Up to three words, with no long number. */
const LABEL = /^(?!.*(?:\d{4}|@))(?=.{1,24}$)\S+(?: \S+){0,2}$/;

/** All the column's values, in order, if every one is a short label that enough rows and identifiers share. */
export async function categoriesOf(
  { frame, columns }: FileProfile,
  { name, type, unparsed, distinct, personalData, isIdentifier }: ColumnProfile,
): Promise<string[] | undefined> {
  const isPersonal = personalData || isIdentifier || PERSONAL_WORDS.test(wordsIn(name));
  if (type !== 'string' || unparsed || isPersonal || distinct === 0 || distinct > MAX_CATEGORIES)
    return undefined;
  // One patient may have many rows.
  const people = columns.filter(
    (other) =>
      other.personalData?.check === 'nhs_number' ||
      /^(?:patient|person|subject)(?: ?id| no| number)?$/.test(wordsIn(other.name)),
  );
  const sizes = [summary('count'), ...people.map((other) => summary('count_distinct', column(other.name)))];
  const groups = await frame
    .filter(isPresent(column(name)))
    .groupBy([['value', column(name)]])
    .aggregate(sizes.map((count, index) => [String(index), count]))
    .collect();
  const values = cellsOf(vectorNamed(groups, 'value')).map(String);
  const counts = sizes.flatMap((_, index) => cellsOf(vectorNamed(groups, String(index))));
  return values.every((value) => LABEL.test(value)) &&
    counts.every((count) => Number(count) >= MIN_CATEGORY_SIZE)
    ? values.sort(compareText)
    : undefined;
}
