import type { Problem } from '../../errors.js';

export function sheetNameMistakes(name: string): Problem[] {
  if (/^(?!')[^\\/?*:[\]\p{Cc}]+(?<!')$/u.test(name) && name.length <= 31) return [];
  return [
    {
      message: `Excel does not allow the sheet name ${JSON.stringify(name)}`,
      hint: "use 1 to 31 characters, none of \\ / ? * : [ ], and no ' at either end",
      at: ['sheet_name'],
    },
  ];
}
