// Callbacks that each come with something to act on, kept in firing order.
import { InFiringOrder, type Ordered } from "../../host/callback-list.js";

export class Watches<Watch extends { readonly action: Ordered }> extends InFiringOrder<Watch> {
  constructor() {
    super(({ action }) => action);
  }
}
