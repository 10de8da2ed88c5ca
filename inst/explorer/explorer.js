// Reports each control that moves. Moves are held back while the server is busy, so that dragging a
// slider never builds up a queue.
$(function () {
  let waiting = {};
  let isBusy = false;
  let pause;

  function send() {
    clearTimeout(pause);
    if (Object.keys(waiting).length === 0) return;
    Shiny.setInputValue("moved", waiting, { priority: "event" });
    waiting = {};
  }

  function report(move, delay) {
    waiting[JSON.stringify([move.kind, move.owner, move.name])] = move;
    clearTimeout(pause);
    pause = setTimeout(() => isBusy || send(), delay);
  }

  $(document).on("shiny:busy", () => (isBusy = true));
  $(document).on("shiny:idle", function () {
    isBusy = false;
    send();
  });

  // A button acts on what the controls show, so nothing is held back past a click.
  document.addEventListener("click", send, true);

  $(document).on("input", ".control input", function () {
    const control = this.closest(".control");
    $(control).find("input").not(this).val(this.value);
    const value = this.value === "" ? null : Number(this.value);
    report({ ...control.dataset, value }, this.type === "range" ? 10 : 300);
  });

  $(document).on("change", ".searched select", function () {
    const group = this.closest(".searched");
    const value = Array.from(group.querySelectorAll("select"), (select) => select.value);
    report({ kind: "searched", owner: group.dataset.owner, value }, 0);
  });

  $(document).on("change", "#candidate", function () {
    send();
    Shiny.setInputValue("chosen", this.value, { priority: "event" });
  });
  $(document).on("change", "#scope", send);

  // A tooltip is plain text, and goes when the element that it is for is replaced.
  new bootstrap.Tooltip(document.body, { selector: "[data-bs-toggle=tooltip]", animation: false });
  $(document).on("shiny:value", () => $(".tooltip").remove());
  $(document).on("click", ".btn", function () {
    bootstrap.Tooltip.getInstance(this)?.hide();
  });
});
