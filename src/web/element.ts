/** An element that is never shown. Libraries make these for overlays and for catching input. */
export class HTMLElement extends EventTarget {
  readonly tagName: string;
  readonly style: Record<string, string> = {};
  readonly children: object[] = [];
  parentNode: HTMLElement | null = null;

  constructor(tag: string) {
    super();
    this.tagName = tag.toUpperCase();
  }

  contains(child: object): boolean {
    return this.children.includes(child);
  }

  appendChild<Child extends object>(child: Child): Child {
    if (child instanceof HTMLElement) {
      child.remove();
      child.parentNode = this;
    }
    if (!this.contains(child)) this.children.push(child);
    return child;
  }

  removeChild<Child extends object>(child: Child): Child {
    if (this.contains(child)) this.children.splice(this.children.indexOf(child), 1);
    if (child instanceof HTMLElement) child.parentNode = null;
    return child;
  }

  remove(): void {
    this.parentNode?.removeChild(this);
  }
}
