// The explorer in an exported page, which holds its data as text.

import { Explorer } from "./explorer.js";
import { unpack } from "./scene.js";

const { bytes, names } = JSON.parse(document.getElementById("data").textContent);
const letters = atob(bytes);
const packed = new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
const pageExplorer = new Explorer(document.getElementById("explorer"));
unpack(packed).then((scene) => pageExplorer.show(scene, names, null));
