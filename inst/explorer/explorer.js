// Each number box holds a control's exact value; the slider beneath it is a way to move it.
$(function () {
  $(".control").each(function () {
    const box = $(this).find("input[type=number]");
    const slider = $(this).find("input[type=range]");
    let pause;
    slider.on("input", function () {
      box.val(slider.val());
      clearTimeout(pause);
      pause = setTimeout(() => box.trigger("change"), 30);
    });
    box.on("input change", () => slider.val(box.val()));
  });
});
