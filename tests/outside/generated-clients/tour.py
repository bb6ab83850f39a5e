"""A generated Python client, through a promotion's life."""

import os
import urllib.request
from pathlib import Path

import openapi_client as haggle

address, key = os.environ["ADDRESS"], os.environ["KEY"]
client = haggle.ApiClient(haggle.Configuration(host=address, access_token=key))
promotions = haggle.PromotionServiceApi(client)

made = promotions.create_promotion(
    promotion=haggle.Promotion(
        name={"en": "Kiosk", "fr": "Borne"},
        status="ACTIVE",
        channels=["kiosk"],
        schedule=haggle.Schedule(days=["MONDAY"]),
        method=haggle.Method(type="PERCENTAGE", value="10", target="ORDER"),
    )
)
change = haggle.Promotion(priority=5, schedule=haggle.Schedule(time_zone="UTC"))
changed = promotions.update_promotion(made.id, promotion=change)
assert (changed.priority, changed.channels) == (5, ["kiosk"]), changed
assert changed.schedule.days == ["MONDAY"], changed

clear = haggle.Promotion(channels=None, schedule=None, name={"fr": None})
cleared = promotions.update_promotion(made.id, promotion=clear)
assert (cleared.priority, cleared.channels, cleared.name) == (5, [], {"en": "Kiosk"})

line = haggle.CartLine(id="a", quantity="2", unit_price="50")
cart = haggle.Cart(currency="EUR", lines=[line])
pricing = haggle.PricingServiceApi(client)
quote = pricing.quote_cart(quote_cart_request=haggle.QuoteCartRequest(cart=cart))
assert quote.discount == "10.00", quote
redeem = haggle.RedeemRequest(order_id="1", cart=cart, expected_discount=quote.discount)
order = haggle.RedemptionServiceApi(client).redeem(redeem_request=redeem)
assert (order.status, order.quote.total) == ("COMMITTED", "90.00"), order

offers = haggle.OfferServiceApi(client)
offer = offers.create_offer(offer=haggle.Offer(name="A", description="B", value="C"))
image = offers.upload_image(offer.id, os.environ["PICTURE"])
assert offers.get_image(offer.id, image.id) == Path(os.environ["PICTURE"]).read_bytes()

# urllib sends a key only once it is challenged for it.
passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
passwords.add_password(None, address, *key.split(":"))
opener = urllib.request.build_opener(urllib.request.HTTPBasicAuthHandler(passwords))
assert opener.open(f"{address}/api/promotions").status == 200
