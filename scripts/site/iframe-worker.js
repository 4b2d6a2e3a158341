// A page that is opened from a file may not start workers, so the search runs in a hidden frame instead.
// The theme looks for this file's name, and otherwise fetches such a script from the internet.

class FrameWorker extends EventTarget {
  constructor(address) {
    super();
    const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { hidden: true }));
    this.inside = frame.contentWindow;
    this.inside.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }));
    const script = Object.assign(frame.contentDocument.createElement("script"), { src: address });
    this.ready = new Promise((resolve) => (script.onload = resolve));
    frame.contentDocument.head.append(script);
  }

  postMessage(data) {
    this.ready.then(() => this.inside.dispatchEvent(new MessageEvent("message", { data })));
  }
}

if (location.protocol === "file:") window.Worker = FrameWorker;
