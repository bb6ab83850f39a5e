// A generated TypeScript client, through a promotion's life.
import * as haggle from "./client";

type Settings = { ADDRESS: string; KEY: string };
type Same = (got: unknown, want: unknown) => void;

export async function tour({ ADDRESS, KEY }: Settings, picture: Uint8Array<ArrayBuffer>, same: Same) {
  const client = new haggle.Configuration({ basePath: ADDRESS, accessToken: KEY });
  const promotions = new haggle.PromotionServiceApi(client);
  const made = await promotions.createPromotion({
    promotion: {
      name: { en: "Kiosk", fr: "Borne" },
      status: "ACTIVE",
      channels: ["kiosk"],
      schedule: { days: ["MONDAY"] },
      method: { type: "PERCENTAGE", value: "10", target: "ORDER" },
    },
  });
  const update = (promotion: haggle.Promotion) => promotions.updatePromotion({ id: made.id!, promotion });
  const changed = await update({ priority: 5, schedule: { timeZone: "UTC" } });
  same([changed.priority, changed.channels, changed.schedule?.days], [5, ["kiosk"], ["MONDAY"]]);
  const cleared = await update({ channels: null, schedule: null, name: { fr: null } });
  same([cleared.priority, cleared.channels, cleared.name], [5, [], { en: "Kiosk" }]);

  const cart = { currency: "EUR", lines: [{ id: "a", quantity: "2", unitPrice: "50" }] };
  const quote = await new haggle.PricingServiceApi(client).quoteCart({ quoteCartRequest: { cart } });
  same(quote.discount, "10.00");
  const redeemRequest = { orderId: "1", cart, expectedDiscount: quote.discount };
  const order = await new haggle.RedemptionServiceApi(client).redeem({ redeemRequest });
  same([order.status, order.quote?.total], ["COMMITTED", "90.00"]);

  const offers = new haggle.OfferServiceApi(client);
  const id = (await offers.createOffer({ offer: { name: "A", description: "B", value: "C" } })).id!;
  const image = await offers.uploadImage({ id, file: new Blob([picture]) });
  same((await offers.getImage({ id, imageId: image.id! })).size, picture.length);
}
