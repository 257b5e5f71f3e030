// Finding a bridge by the beginnings of its words. An exact number or a whole ID comes alone.
const ALIKE = new Map(data.alike.flatMap((group) => group.map((word) => [word, group.join("/")])));
const wordsOf = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/\p{L}+|\p{N}+/gu) ?? [];
const joined = (text) => text.replace(/['’]|\.(?=\D)/g, ""); // Mary's, U.S.
const spelledOut = (text) => wordsOf(text).map((word) => ` ${ALIKE.get(word) ?? word}`).join("");

const ROUTE_WORD = /^(route|rte|rt|highway|hwy)$/;
const ROUTE_LETTERS = /^(interstate|(?!st|rd|dr|ln)\D{1,2})$/;
const ANY_ROUTE = "(?:route|highway|interstate|(?!(?:[nsew]b|no|ft|of|to|at) )[a-z]{2})"; // such as US or RI

for (const bridge of bridges) {
  bridge.road = `${spelledOut(bridge.place)} |${spelledOut(joined(bridge.place))} |`;
  bridge.words = `${bridge.road}${spelledOut(bridge.bridge_id)} `;
  bridge.plainId = wordsOf(bridge.bridge_id).join("");
}

// A route's number must follow its letters, so that "US 6" does not find "US 1 ramp 6".
// Other numbers may lie between, as in "I-95/495".
function numberTest(number, before, isExact) {
  const digits = `(?:\\d+ )*${number.replace(/^0*/, "0*")}${isExact ? " " : ""}`;
  if (ROUTE_WORD.test(before)) return testOf(`${ANY_ROUTE} ${digits}`, "road");
  return testOf(ROUTE_LETTERS.test(before) ? `${before}(?:/\\S*)? ${digits}` : digits, "words");
}

function testOf(pattern, field) {
  const compiled = new RegExp(`[ /]${pattern}`);
  return (bridge) => compiled.test(bridge[field]);
}

function matching(words, isExact) {
  const tests = words.map((word, n) => {
    if (/^\d/.test(word)) return numberTest(word, words[n - 1] ?? "", isExact);
    return ROUTE_WORD.test(word) ? testOf(`(?:${word}|${ANY_ROUTE} \\d)`, "road") : testOf(word, "words");
  });
  return bridges.filter((bridge) => tests.every((test) => test(bridge)));
}

function search(typed) {
  const words = wordsOf(joined(typed).replace(/(\S) +bridge *$/i, "$1"));
  if (!words.length) return bridges;
  const byWholeId = bridges.filter((bridge) => bridge.plainId === words.join(""));
  if (byWholeId.length) return byWholeId;
  const exact = matching(words, true);
  return exact.length ? exact : matching(words, false);
}
