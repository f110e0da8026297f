// How many items are answered, and of how many, taking the fullest of each choice.
// `sections` is OwnPaper.choices in course/online/submissions.py, which counts in the same way.

const fullestFirst = (a, b) => b[0] - a[0] || b[1] - a[1];

export function countAnswered(sections, isAnswered) {
  const count = (labels) => [labels.filter(isAnswered).length, labels.length];
  const fullest = (alternatives) => alternatives.map(count).sort(fullestFirst)[0];
  const taken = sections.flatMap(([wanted, entries]) => entries.map(fullest).sort(fullestFirst).slice(0, wanted));
  return taken.reduce((sum, each) => [sum[0] + each[0], sum[1] + each[1]], [0, 0]);
}
