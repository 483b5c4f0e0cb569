"use strict";
// Widens a frame of the flame graph, and shows the line of whatever is clicked through `visit` of the page's own script.
{
  const [profile, flame, whole] = ["profile", "flame", "whole"].map((id) => document.getElementById(id));

  const zoom = (from, span) => {
    flame.style.setProperty("--from", from);
    flame.style.setProperty("--span", span);
    whole.hidden = span >= 100;
  };

  whole.onclick = () => zoom(0, 100);
  profile.addEventListener("click", (event) => {
    const frame = event.target.closest(".frame > button")?.parentElement;
    if (frame) zoom(...["--start", "--width"].map((name) => Number(frame.style.getPropertyValue(name))));
    const at = event.target.closest("[data-at]")?.dataset.at;
    if (at || event.target.closest(".place")) event.preventDefault();
    if (at && fileAt(at)) visit(at);
  });
}
