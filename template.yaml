AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: edgesolve behind a Lambda function URL. Run "npm run build:lambda" first.

Parameters:
  ApiKeys:
    Type: String
    NoEcho: true
    MinLength: 1
    Description: Comma-separated keys that callers send as a bearer token
  CorsOrigins:
    Type: String
    Default: ""
  Engine:
    Type: String
    Default: builtin
    AllowedValues: [builtin, ortools]
    Description: ortools needs the zip from "npm run build:lambda -- --ortools"
  InvokeMode:
    Type: String
    Default: BUFFERED
    AllowedValues: [BUFFERED, RESPONSE_STREAM]
    Description: RESPONSE_STREAM sends progress events as they happen

Conditions:
  Streams: !Equals [!Ref InvokeMode, RESPONSE_STREAM]

Resources:
  Solver:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: build/edgesolve-lambda.zip
      Handler: !If [Streams, index.streamingHandler, index.handler]
      Runtime: nodejs24.x
      # At this size a function has one whole core.
      MemorySize: 1769
      Timeout: 30
      Environment:
        Variables:
          API_KEYS: !Ref ApiKeys
          CORS_ORIGINS: !Ref CorsOrigins
          ENGINE: !Ref Engine
      FunctionUrlConfig:
        # The function checks its own keys.
        AuthType: NONE
        InvokeMode: !Ref InvokeMode

Outputs:
  Url:
    Value: !GetAtt SolverUrl.FunctionUrl
