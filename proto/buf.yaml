version: v2
lint:
  use:
    - STANDARD
    - COMMENT_FIELD
    - COMMENT_MESSAGE
    - COMMENT_ENUM
    - COMMENT_RPC
    - COMMENT_SERVICE
  except:
    # Enums are nested in their message, so that values read ACTIVE and not STATUS_ACTIVE.
    - ENUM_VALUE_PREFIX
    # A reply is the resource itself, as in Google's AIPs, and QuoteCart takes a QuoteRequest.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_REQUEST_STANDARD_NAME
    - RPC_RESPONSE_STANDARD_NAME
breaking:
  use:
    - FILE
