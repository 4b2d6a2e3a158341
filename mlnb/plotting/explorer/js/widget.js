// The explorer in a notebook. model/explorer.py is the other end.

import { Explorer } from "./explorer.js";
import { unpack } from "./scene.js";

function render({ model, el }) {
  let [asked, shown] = [0, 0];
  const explorer = new Explorer(el, {
    // The scene's number goes along, as a click may cross a new result on its way.
    onSelect: (selection) => model.send({ scene: explorer.sceneNumber, selection }),
    onRename: (community, name) => model.send({ scene: explorer.sceneNumber, community, name }),
  });
  const load = async () => {
    const [turn, { number, bytes }] = [++asked, model.get("_scene")];
    const scene = bytes && (await unpack(bytes));
    if (!scene || turn !== asked) return;
    [shown, explorer.sceneNumber] = [turn, number];
    explorer.show(scene, model.get("_names"), model.get("_selection").selection);
  };
  const isCurrent = () => shown === asked && explorer.sceneNumber === model.get("_scene").number;
  model.on("change:_scene", load);
  model.on("change:_names", () => isCurrent() && explorer.rename(model.get("_names")));
  model.on("change:_selection", () => {
    const { selection, isFromPython } = model.get("_selection");
    if (isCurrent() && isFromPython) explorer.select(selection, true);
  });
  load();
  return () => explorer.close();
}

export default { render };
