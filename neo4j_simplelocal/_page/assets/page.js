// The page of one community.
{
  const data = JSON.parse(document.getElementById("data").textContent);
  const memory = new Memory(data.id);
  const view = new View(data, new Steering(data, memory), new Saving(data.formulaStarts));
  view.restore(memory.controls);
  view.onChange = () => memory.keepControls(view.controls);
}
