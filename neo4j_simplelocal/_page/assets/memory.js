// What the browser keeps for this page: marks for good, and the controls for its entry in the history.
class Memory {
  constructor(id) {
    this.id = id;
    this.isKept = true; // A browser may refuse.
  }

  recall(name) {
    try {
      return JSON.parse(localStorage.getItem(`simplelocal-${name}-${this.id}`));
    } catch {
      return null;
    }
  }

  keep(name, value) {
    try {
      localStorage.setItem(`simplelocal-${name}-${this.id}`, JSON.stringify(value));
    } catch {
      this.isKept = false;
    }
  }

  // They are not those of an earlier page at the same address.
  get controls() {
    return history.state?.id === this.id ? history.state : {};
  }

  keepControls(changed) {
    history.replaceState({ ...this.controls, ...changed, id: this.id }, "");
  }
}
