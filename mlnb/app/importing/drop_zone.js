// Sends dropped files to the kernel in pieces, as Jupyter loses a message of over 10 MiB. file_picker.py answers.

const PIECE_BYTES = 4_000_000;

function render({ model, el }) {
  const add = (tag, properties) => el.appendChild(Object.assign(document.createElement(tag), properties));
  const input = add("input", { type: "file", multiple: true, hidden: true });
  const choose = add("button", { textContent: "Choose a file", className: "jupyter-button", type: "button" });
  const cancel = add("button", { textContent: "Cancel", className: "jupyter-button", type: "button" });
  const bar = add("progress", {});
  const text = add("span", {});
  el.classList.add("mlnb-drop");
  let current = null; // the upload in progress

  const show = (words) => {
    choose.style.display = current ? "none" : "";
    cancel.style.display = bar.style.display = current ? "" : "none";
    text.textContent = words || "or drop it here.";
  };
  // One piece is on its way at a time, so that neither end holds more.
  const ask = (upload, message, buffers = []) =>
    new Promise((resolve, reject) => {
      if (upload !== current) return;
      upload.answer = ({ error }) => (error ? reject(new Error(error)) : resolve());
      model.send({ upload: upload.id, ...message }, undefined, buffers);
    });

  async function send(files) {
    if (!files.length) return;
    const upload = (current = { id: Math.random().toString(36) });
    const total = files.reduce((sum, file) => sum + file.size, 0);
    let [sent, fault] = [0, ""];
    try {
      bar.removeAttribute("value");
      show("Waiting for Python. It answers when no cell is running.");
      await ask(upload, { files: files.map((file) => [file.name, file.size]) });
      for (const [number, file] of files.entries()) {
        for (let at = 0; at < file.size && upload === current; at += PIECE_BYTES) {
          bar.value = sent / total;
          show(`Uploading ${file.name}: ${(sent / 1e6).toFixed(0)} of ${(total / 1e6).toFixed(0)} MB`);
          const piece = await file.slice(at, at + PIECE_BYTES).arrayBuffer();
          await ask(upload, { number }, [piece]);
          sent += piece.byteLength;
        }
      }
      await ask(upload, { isDone: true });
    } catch (error) {
      fault = `The upload failed. ${error.message}`;
    }
    if (upload !== current) return;
    current = null;
    show(fault);
  }

  model.on("msg:custom", (message) => message.upload === current?.id && current.answer(message));
  choose.onclick = () => input.click();
  cancel.onclick = () => {
    model.send({ upload: current.id, isCancelled: true });
    current = null;
    show("The upload was cancelled.");
  };
  input.onchange = () => {
    send([...input.files]);
    input.value = "";
  };
  el.ondragover = el.ondragleave = (event) => {
    event.preventDefault();
    event.stopPropagation();
    el.classList.toggle("mlnb-over", event.type === "dragover");
  };
  el.ondrop = (event) => {
    el.ondragleave(event);
    const hasFolder = [...event.dataTransfer.items].some((item) => item.webkitGetAsEntry?.()?.isDirectory);
    if (hasFolder) show("A folder cannot be dropped. Drop its files together, or a zip of it.");
    else send([...event.dataTransfer.files]);
  };
  show();
}

export default { render };
