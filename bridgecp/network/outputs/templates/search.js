// Finding a bridge by the beginnings of its words.
const ALIKE = new Map(data.alike.flatMap((group) => group.map((word) => [word, group.join("/")])));
const wordsOf = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/\p{L}+|\p{N}+/gu) ?? [];
const joined = (text) => text.replace(/['’]|\.(?=\D)/g, ""); // Mary's, U.S.

for (const bridge of bridges) {
  const words = wordsOf(`${bridge.place} ${joined(bridge.place)} ${bridge.bridge_id}`);
  bridge.words = words.map((word) => ` ${ALIKE.get(word) ?? word}`).join("");
}

// A route's number must follow its letters, so that "US 6" does not find "US 1 ramp 6".
function patternsOf(typed) {
  const words = wordsOf(joined(typed).replace(/(\S) +bridge *$/i, "$1"));
  return words.map((word, n) => {
    const isNumber = /^\d/.test(word);
    const route = isNumber && /^(?!st|rd|dr|ln)\D{1,2}$/.test(words[n - 1]) ? `${words[n - 1]}\\S* ` : "";
    return new RegExp(`[ /]${route}${isNumber ? word.replace(/^0*/, "0*") : word}`);
  });
}
