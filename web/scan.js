// The page of a stocktaking.
import { button, byId, html, press } from "./dom.js";
import { showHead } from "./head.js";
import { LabelList } from "./labels.js";

/** @type {{inventory: import("./labels.js").Inventory, particulars: string[][], warnings: string[]}} */
const { inventory, particulars, warnings } = JSON.parse(byId("data").textContent ?? "");
const { labels, missing } = inventory;
const list = new LabelList(byId("labels"), inventory);

/** @param {string} word */
const count = (word) => labels.filter(({ role, listing }) => [role, listing].includes(word)).length;

/** @type {[string, string, string, number][]} A title, the word that finds them, and a tone. */
const tiles = [["Labels read", "", "all", labels.length]];
if (count("location") > 0) tiles.push(["Locations", "location", "unseen", count("location")]);
if (missing) {
  tiles.push(
    ["As expected", "expected", "ok", count("expected")],
    ["Missing", "missing", "missing", missing.length],
    ["Misplaced", "misplaced", "moved", count("misplaced")],
    ["Unexpected", "unexpected", "extra", count("unexpected")],
  );
}
if (count("unlocated") > 0) tiles.push(["Unlocated", "unlocated", "unseen", count("unlocated")]);
const markTile = () =>
  press(
    byId("tiles"),
    tiles.findIndex(([, word]) => word === list.field.value),
  );
for (const [title, word, tone, number] of tiles.length > 1 ? tiles : []) {
  const tile = button("", () => {
    list.search(word);
    markTile();
  });
  tile.classList.add("tile", tone);
  tile.append(html("b", `${number}`), html("span", title));
  byId("tiles").append(tile);
}
list.field.addEventListener("input", markTile);
markTile();
document.title = `Barcodes: ${particulars[0][1]}`;
showHead(particulars, warnings);
